int main() {
    writeln(2 == 1 < 2);
    return 0;
}
