int main() {
    int n;
    int list l;
    l = NIL;
    n = l;
    writeln(1);
    return 0;
}
