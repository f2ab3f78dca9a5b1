int less(int a, int b) {
    return a - b;
}

int main() {
    writeln(less(less(9, 2), less(4, 3)));
    return 0;
}
