int main() {
    int a;
    a = 1 @ 2;
    writeln(a);
    writeln(a);
    writeln("one);
    return 0;
}
