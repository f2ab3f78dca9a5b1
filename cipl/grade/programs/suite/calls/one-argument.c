int twice(int n) {
    return n * 2;
}

int main() {
    writeln(twice(4));
    return 0;
}
