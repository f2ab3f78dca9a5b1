int main() {
    int n;
    int list l;
    l = NIL;
    n = l;
    return 0;
}
