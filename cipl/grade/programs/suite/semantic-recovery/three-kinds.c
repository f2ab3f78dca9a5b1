int f(int a) {
    return a;
}

int main() {
    int a;
    int a;
    a = 1;
    a = b + 1;
    writeln(a);
    a = f(1, 2);
    return 0;
}
