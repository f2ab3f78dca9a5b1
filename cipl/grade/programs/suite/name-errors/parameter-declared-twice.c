int f(int a, int a) {
    return a;
}

int main() {
    writeln(f(1, 2));
    return 0;
}
