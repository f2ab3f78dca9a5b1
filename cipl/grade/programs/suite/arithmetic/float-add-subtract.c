int main() {
    writeln(1.5 + 2.25);
    writeln(1.5 - 2.25);
    return 0;
}
