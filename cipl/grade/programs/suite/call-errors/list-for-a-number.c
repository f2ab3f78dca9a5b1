int f(int a) {
    return a;
}

int main() {
    int list l;
    l = NIL;
    writeln(f(l));
    return 0;
}
