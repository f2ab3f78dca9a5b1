int main() {
    list l;
    l = NIL;
    return 0;
}
