int f(int a) {
    return a;
}

int main() {
    writeln(g(1));
    return 0;
}

int g(int a) {
    return a;
}
