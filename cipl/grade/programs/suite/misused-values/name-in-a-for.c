int main() {
    int i;
    for (i = 0; i < n; i = i + 1) writeln(i);
    return 0;
}
