int twice(int n) {
    return n * 2;
}

int main() {
    int list l;
    l = NIL;
    l = 4 : l;
    l = twice >> l;
    writeln(?l);
    return 0;
}
