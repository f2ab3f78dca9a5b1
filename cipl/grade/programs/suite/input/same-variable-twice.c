int main() {
    int n;
    read(n);
    writeln(n);
    read(n);
    writeln(n);
    return 0;
}
