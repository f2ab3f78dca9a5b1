int square(int n) {
    return n * n;
}

int main() {
    writeln(square(2) + square(3));
    return 0;
}
