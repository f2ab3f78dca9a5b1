int large(int n) {
    return n > 5;
}

int main() {
    int list l;
    l = NIL;
    l = 7 : l;
    l = 8 : l;
    l = 9 : l;
    l = large << l;
    for (; l != NIL; l = !l) writeln(?l);
    return 0;
}
