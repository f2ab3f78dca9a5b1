int down(int n) {
    int kept;
    kept = n;
    if (n > 0) down(n - 1);
    writeln(kept);
    return 0;
}

int main() {
    down(2);
    return 0;
}
