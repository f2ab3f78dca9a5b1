int main() {
    int i;
    int n;
    n = 6;
    for (i = 0; i < n; i = i + 1) n = n - 1;
    writeln(i);
    return 0;
}
