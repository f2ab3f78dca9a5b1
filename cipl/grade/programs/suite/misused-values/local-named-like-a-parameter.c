int f(int a) {
    int a;
    return a;
}

int main() {
    writeln(f(1));
    return 0;
}
