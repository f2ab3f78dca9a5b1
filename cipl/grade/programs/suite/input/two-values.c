int main() {
    int a;
    int b;
    read(a);
    read(b);
    writeln(b);
    writeln(a);
    return 0;
}
