int f(int n) {
    return n;
}

int main() {
    int list l;
    l = f >> 1;
    writeln(1);
    return 0;
}
