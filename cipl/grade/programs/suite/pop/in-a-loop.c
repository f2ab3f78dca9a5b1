int main() {
    int i;
    int list l;
    l = NIL;
    l = 1 : l;
    l = 2 : l;
    for (i = 0; l != NIL; i = i + 1) {
        writeln(?l);
        %l;
    }
    return 0;
}
