int main() {
    float list l;
    l = NIL;
    l = 7 : l;
    writeln(?l / 2);
    return 0;
}
