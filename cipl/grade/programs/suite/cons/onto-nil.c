int main() {
    int list l;
    l = 1 : NIL;
    writeln(?l);
    return 0;
}
