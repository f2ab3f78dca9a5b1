int f(a) {
    return 1;
}

int main() {
    writeln(f(1));
    return 0;
}
