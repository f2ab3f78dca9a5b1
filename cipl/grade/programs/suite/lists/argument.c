int first(int list l) {
    return ?l;
}

int main() {
    int list l;
    l = NIL;
    l = 6 : l;
    writeln(first(l));
    return 0;
}
