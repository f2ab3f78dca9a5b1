int main() {
    int i;
    int list l;
    l = NIL;
    for (i = 0; i < 3; i = i + 1) l = i : l;
    for (; l != NIL; l = !l) writeln(?l);
    return 0;
}
