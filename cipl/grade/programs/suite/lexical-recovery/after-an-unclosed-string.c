int main() {
    int a;
    a = 1;
    writeln("one);
    writeln(a);
    writeln(a);
    a = a @ 2;
    return 0;
}
