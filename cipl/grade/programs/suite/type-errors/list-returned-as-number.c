int f(int list l) {
    return l;
}

int main() {
    int list l;
    l = NIL;
    writeln(f(l));
    return 0;
}
