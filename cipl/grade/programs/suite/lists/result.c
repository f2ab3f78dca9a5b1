int list single(int n) {
    int list l;
    l = NIL;
    l = n : l;
    return l;
}

int main() {
    int list l;
    l = single(8);
    writeln(?l);
    return 0;
}
