int main() {
    writeln(100 / 10 / 5);
    writeln(7 / 2 * 2);
    return 0;
}
