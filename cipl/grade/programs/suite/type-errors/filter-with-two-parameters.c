int f(int a, int b) {
    return a < b;
}

int main() {
    int list l;
    l = NIL;
    l = f << l;
    return 0;
}
