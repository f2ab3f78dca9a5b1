int main() {
    writeln(1.5 * 2.5);
    writeln(7.0 / 2.0);
    return 0;
}
