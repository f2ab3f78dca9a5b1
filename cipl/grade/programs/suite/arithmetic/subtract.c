int main() {
    writeln(3 - 10);
    return 0;
}
