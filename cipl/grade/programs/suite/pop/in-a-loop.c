int main() {
    int list l;
    l = NIL;
    l = 1 : l;
    l = 2 : l;
    for (; l != NIL; %l) writeln(?l);
    return 0;
}
