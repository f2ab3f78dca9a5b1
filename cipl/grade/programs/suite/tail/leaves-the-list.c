int main() {
    int list a;
    int list b;
    a = NIL;
    a = 1 : a;
    b = !a;
    writeln(?a);
    writeln(b == NIL);
    return 0;
}
