int sign(int n) {
    if (n < 0) return -1;
    return 1;
}

int main() {
    writeln(sign(-5));
    writeln(sign(5));
    return 0;
}
