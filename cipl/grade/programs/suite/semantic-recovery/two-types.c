int main() {
    int a;
    int list l;
    l = NIL;
    a = l;
    writeln(1);
    a = l + 1;
    return 0;
}
