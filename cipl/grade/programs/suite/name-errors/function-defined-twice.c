int f() {
    return 1;
}

int f() {
    return 2;
}

int main() {
    writeln(f());
    return 0;
}
