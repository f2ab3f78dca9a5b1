int f(int a) {
    return a;
}

int main() {
    writeln(f(1, 2));
    return 0;
}
