int f(int list l) {
    return l == NIL;
}

int main() {
    writeln(f(1));
    return 0;
}
