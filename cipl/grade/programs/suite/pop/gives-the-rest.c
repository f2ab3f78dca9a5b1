int main() {
    int list a;
    int list b;
    a = NIL;
    a = 1 : a;
    a = 2 : a;
    b = %a;
    writeln(?b);
    return 0;
}
