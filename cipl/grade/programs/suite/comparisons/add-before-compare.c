int main() {
    writeln(1 + 2 < 2 + 2);
    return 0;
}
