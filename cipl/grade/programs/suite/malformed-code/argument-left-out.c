int f(int a, int b) {
    return a + b;
}

int main() {
    writeln(f(1, ));
    return 0;
}
