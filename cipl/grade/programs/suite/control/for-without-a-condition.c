int third() {
    int i;
    for (i = 0;; i = i + 1) if (i == 3) return i;
    return 0;
}

int main() {
    writeln(third());
    return 0;
}
