int large(int n) {
    return n > 5;
}

int main() {
    int list l;
    int list rest;
    l = NIL;
    l = 7 : l;
    l = 8 : l;
    l = 9 : l;
    l = large << l;
    for (rest = l; rest != NIL; rest = !rest) writeln(?rest);
    return 0;
}
