int main() {
    int n;
    int list l;
    l = NIL;
    n = 1;
    l = n : l;
    n = 2;
    writeln(?l);
    return 0;
}
