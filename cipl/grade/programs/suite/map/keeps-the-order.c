int twice(int n) {
    return n * 2;
}

int main() {
    int list l;
    int list rest;
    l = NIL;
    l = 1 : l;
    l = 2 : l;
    l = 3 : l;
    l = twice >> l;
    for (rest = l; rest != NIL; rest = !rest) writeln(?rest);
    return 0;
}
