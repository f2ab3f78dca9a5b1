int main() {
    int list l;
    l = NIL;
    l = 1 + 2 : l;
    writeln(?l);
    return 0;
}
