int f(int a) {
    return a;
}

int main() {
    int a;
    a = 1;
    writeln(f(b));
    return 0;
}
