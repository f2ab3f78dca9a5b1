int main() {
    int list l;
    l = NIL;
    l = 5 : l;
    writeln(?l);
    return 0;
}
