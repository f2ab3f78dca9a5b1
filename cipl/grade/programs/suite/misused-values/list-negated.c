int main() {
    int list l;
    l = NIL;
    writeln(-l);
    return 0;
}
