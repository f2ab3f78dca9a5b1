int main() {
    float list l;
    l = NIL;
    l = 1.5 : l;
    l = 2.5 : l;
    %l;
    l = 3.5 : l;
    writeln(?l);
    l = !l;
    writeln(?l);
    return 0;
}
