int length(int list l) {
    if (l == NIL) return 0;
    return length(!l) + 1;
}

int main() {
    int list l;
    l = NIL;
    l = 7 : l;
    l = 8 : l;
    writeln(length(l));
    return 0;
}
