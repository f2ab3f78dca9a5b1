int main() {
    int list l;
    l = NIL;
    l = 1 : l;
    %l;
    writeln(l == NIL);
    return 0;
}
