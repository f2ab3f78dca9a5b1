int main() {
    int i;
    int list l;
    int list rest;
    l = NIL;
    for (i = 0; i < 3; i = i + 1) l = i : l;
    for (rest = l; rest != NIL; rest = !rest) writeln(?rest);
    return 0;
}
