int main() {
    int list a;
    int list b;
    a = NIL;
    a = 1 : a;
    b = 2 : a;
    writeln(?a);
    writeln(?b);
    return 0;
}
