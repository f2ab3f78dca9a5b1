int large(int n) {
    return n > 5;
}

int twice(int n) {
    return n * 2;
}

int main() {
    int list l;
    l = NIL;
    l = 8 : l;
    l = 3 : l;
    l = twice >> large << l;
    for (; l != NIL; l = !l) writeln(?l);
    return 0;
}
