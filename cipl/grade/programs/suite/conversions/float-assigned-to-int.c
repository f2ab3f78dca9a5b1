int main() {
    int n;
    n = 3.75;
    writeln(n);
    return 0;
}
