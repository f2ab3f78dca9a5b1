int main() {
    int a;
    int b;
    a = 1;
    b = a;
    a = a + 1;
    writeln(a);
    writeln(b);
    return 0;
}
