int main() {
    int n;
    int v;
    int sum;
    sum = 0;
    read(n);
    for (; n > 0; n = n - 1) {
        read(v);
        sum = sum + v;
    }
    writeln(sum);
    return 0;
}
