int change(int n) {
    n = 9;
    return n;
}

int main() {
    int a;
    a = 1;
    change(a);
    writeln(a);
    return 0;
}
