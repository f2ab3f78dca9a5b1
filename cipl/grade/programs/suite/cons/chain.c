int main() {
    int list l;
    l = NIL;
    l = 1 : 2 : 3 : l;
    writeln(?l);
    l = !l;
    writeln(?l);
    l = !l;
    writeln(?l);
    return 0;
}
