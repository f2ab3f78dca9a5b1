int main() {
    float list l;
    l = NIL;
    writeln(NIL == l);
    return 0;
}
