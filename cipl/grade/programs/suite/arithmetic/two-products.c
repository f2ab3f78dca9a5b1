int main() {
    writeln(2 * 3 + 4 * 5);
    return 0;
}
