int main() {
    int list l;
    l = NIL;
    l = 0 : l;
    writeln(!?l);
    return 0;
}
