int large(int n) {
    return n > 5;
}

int main() {
    int list a;
    int list b;
    a = NIL;
    a = 8 : a;
    a = 1 : a;
    b = large << a;
    writeln(?a);
    writeln(?b);
    return 0;
}
