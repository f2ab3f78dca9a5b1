int main() {
    float list l;
    l = NIL;
    l = 2.5 : l;
    writeln(?l);
    return 0;
}
