int main() {
    writeln(2147483647);
    return 0;
}
