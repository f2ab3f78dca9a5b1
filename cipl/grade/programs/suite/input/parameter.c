int ask(int n) {
    read(n);
    return n;
}

int main() {
    writeln(ask(1));
    return 0;
}
