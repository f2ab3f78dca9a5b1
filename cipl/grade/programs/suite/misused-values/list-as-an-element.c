int main() {
    int list l;
    l = NIL;
    l = l : l;
    return 0;
}
