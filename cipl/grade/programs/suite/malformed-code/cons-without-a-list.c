int main() {
    int list l;
    l = NIL;
    l = 1 : ;
    return 0;
}
