int main() {
    int list l;
    l = NIL;
    writeln(l == NIL);
    writeln(l != NIL);
    return 0;
}
