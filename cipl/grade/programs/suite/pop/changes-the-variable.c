int main() {
    int list l;
    l = NIL;
    l = 1 : l;
    l = 2 : l;
    %l;
    writeln(?l);
    return 0;
}
