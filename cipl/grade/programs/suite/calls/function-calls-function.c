int inner(int n) {
    return n + 1;
}

int outer(int n) {
    return inner(n * 2) + n;
}

int main() {
    writeln(outer(5));
    return 0;
}
