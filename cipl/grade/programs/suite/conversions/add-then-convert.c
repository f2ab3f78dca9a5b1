int main() {
    int n;
    n = 0.75 + 0.75;
    writeln(n);
    return 0;
}
