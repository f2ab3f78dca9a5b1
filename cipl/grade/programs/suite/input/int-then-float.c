int main() {
    int n;
    float x;
    read(n);
    read(x);
    writeln(n);
    writeln(x);
    return 0;
}
