float half(int n) {
    return n / 2.0;
}

int main() {
    int list a;
    float list b;
    a = NIL;
    a = 5 : a;
    b = half >> a;
    writeln(?b);
    return 0;
}
