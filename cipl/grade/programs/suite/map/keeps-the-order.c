int twice(int n) {
    return n * 2;
}

int main() {
    int list l;
    l = NIL;
    l = 1 : l;
    l = 2 : l;
    l = 3 : l;
    l = twice >> l;
    for (; l != NIL; l = !l) writeln(?l);
    return 0;
}
