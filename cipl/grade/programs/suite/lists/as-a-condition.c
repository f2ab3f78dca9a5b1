int main() {
    int list l;
    l = NIL;
    if (l) writeln(1);
    l = 0 : l;
    if (l) writeln(2);
    return 0;
}
