int twice(int n) {
    return n * 2;
}

int main() {
    int list l;
    l = NIL;
    l = twice >> l;
    writeln(l == NIL);
    return 0;
}
