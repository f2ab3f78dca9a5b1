int f(int a) {
    return a;
}

int f;

int main() {
    writeln(1);
    return 0;
}
