int twice(int n) {
    return n * 2;
}

int main() {
    int list a;
    int list b;
    a = NIL;
    a = 4 : a;
    b = twice >> a;
    writeln(?a);
    writeln(?b);
    return 0;
}
