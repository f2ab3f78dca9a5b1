int empty(int list l) {
    return l == NIL;
}

int main() {
    writeln(empty(NIL));
    return 0;
}
