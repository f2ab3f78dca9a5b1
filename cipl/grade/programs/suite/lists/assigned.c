int main() {
    int list a;
    int list b;
    a = NIL;
    a = 4 : a;
    b = a;
    a = NIL;
    writeln(?b);
    return 0;
}
