int main() {
    int a;
    int b;
    a = 7;
    b = 2;
    writeln(a - b);
    writeln(a);
    writeln(b);
    return 0;
}
