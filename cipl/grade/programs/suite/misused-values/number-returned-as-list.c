int list f() {
    int list l;
    l = NIL;
    return 1;
}

int main() {
    int list l;
    l = f();
    return 0;
}
