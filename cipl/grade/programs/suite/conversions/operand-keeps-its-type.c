int main() {
    int n;
    n = 7;
    writeln(n * 0.5);
    writeln(n / 2);
    return 0;
}
