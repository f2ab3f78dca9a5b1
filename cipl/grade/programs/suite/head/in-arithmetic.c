int main() {
    int list l;
    l = NIL;
    l = 5 : l;
    writeln(?l * 2 + ?l);
    return 0;
}
