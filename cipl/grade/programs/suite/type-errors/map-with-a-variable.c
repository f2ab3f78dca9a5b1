int main() {
    int n;
    int list l;
    n = 1;
    l = NIL;
    l = n >> l;
    writeln(1);
    return 0;
}
