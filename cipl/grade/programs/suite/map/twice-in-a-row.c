int twice(int n) {
    return n * 2;
}

int next(int n) {
    return n + 1;
}

int main() {
    int list l;
    l = NIL;
    l = 4 : l;
    l = twice >> next >> l;
    writeln(?l);
    return 0;
}
