int f(int a, int b) {
    return a < b;
}

int main() {
    int list l;
    l = NIL;
    l = f << l;
    writeln(1);
    return 0;
}
