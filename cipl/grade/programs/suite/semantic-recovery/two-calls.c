int f(int a) {
    return a;
}

int main() {
    writeln(f(1, 2));
    writeln(f(1));
    writeln(f());
    return 0;
}
