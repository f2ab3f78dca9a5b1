int main() {
    int list l;
    l = NIL;
    writeln(l < 1);
    return 0;
}
