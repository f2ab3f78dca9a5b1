int f(int a) {
    return a;
}

int main() {
    int list l;
    l = NIL;
    l = f >> ;
    return 0;
}
