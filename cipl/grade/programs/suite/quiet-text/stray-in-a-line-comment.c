int main() {
    writeln(1); // a@b.c, $5, #1
    return 0;
}
