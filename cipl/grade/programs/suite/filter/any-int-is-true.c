int scaled(int n) {
    return n * 128;
}

int main() {
    int list l;
    l = NIL;
    l = 2 : l;
    l = scaled << l;
    writeln(?l);
    return 0;
}
