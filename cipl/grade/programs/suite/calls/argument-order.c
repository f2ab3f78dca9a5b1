int first(int a, int b) {
    return a;
}

int main() {
    writeln(first(1, 2));
    return 0;
}
