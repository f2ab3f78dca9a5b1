int add(int n) {
    return n + 1;
}

int main() {
    writeln(add(1));
    return 0;
}
