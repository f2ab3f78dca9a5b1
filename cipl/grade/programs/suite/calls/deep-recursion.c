int depth(int n) {
    if (n == 0) return 0;
    return depth(n - 1) + 1;
}

int main() {
    writeln(depth(200));
    return 0;
}
