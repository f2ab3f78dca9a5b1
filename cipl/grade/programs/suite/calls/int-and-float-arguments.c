float second(int n, float x) {
    writeln(n);
    return x;
}

int main() {
    writeln(second(1, 2.5));
    return 0;
}
