int main() {
    int list l;
    l = NIL;
    l = 0 : l;
    writeln(l == NIL);
    writeln(l != NIL);
    return 0;
}
