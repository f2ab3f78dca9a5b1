int main() {
    int list l;
    l = NIL;
    l = 2.75 : l;
    writeln(?l);
    return 0;
}
