int main() {
    int a;
    a = 1
    writeln(a);
    writeln(a);
    writeln(a);
    a = 2
    writeln(a);
    return 0;
}
