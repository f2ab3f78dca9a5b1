int same(int n) {
    return n;
}

int main() {
    writeln(same(2.75));
    return 0;
}
