int twice(int x) { return x * 2; }

int main() {
    int n;
    read(n);
    if (n > 0) n = twice(n) + 3 * 4;
    writeln(n);
    return 0;
}
