int large(int n) {
    return n > 5;
}

int twice(int n) {
    return n * 2;
}

int main() {
    int list l;
    int list rest;
    l = NIL;
    l = 8 : l;
    l = 3 : l;
    l = twice >> large << l;
    for (rest = l; rest != NIL; rest = !rest) writeln(?rest);
    return 0;
}
