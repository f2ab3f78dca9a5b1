int step;

int raise(int n) {
    return n + step;
}

int main() {
    int list l;
    step = 10;
    l = NIL;
    l = 4 : l;
    l = raise >> l;
    writeln(?l);
    return 0;
}
