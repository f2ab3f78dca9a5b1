int main() {
    int a;
    a = 1 @ 2;
    writeln(a);
    writeln(a);
    a = 3 @ 4;
    return 0;
}
