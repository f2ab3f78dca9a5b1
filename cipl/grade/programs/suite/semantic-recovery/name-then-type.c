int main() {
    int a;
    int list l;
    l = NIL;
    b = 1;
    writeln(1);
    a = l;
    return 0;
}
