int large(int n) {
    return n > 5;
}

int main() {
    int list l;
    l = NIL;
    l = large << l;
    writeln(l == NIL);
    return 0;
}
