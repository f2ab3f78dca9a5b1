int main() {
    writeln("a@b.c, $5, #1");
    return 0;
}
