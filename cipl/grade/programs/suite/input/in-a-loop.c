int main() {
    int i;
    int n;
    int v;
    int sum;
    sum = 0;
    read(n);
    for (i = 0; i < n; i = i + 1) {
        read(v);
        sum = sum + v;
    }
    writeln(sum);
    return 0;
}
