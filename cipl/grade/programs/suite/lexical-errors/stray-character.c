int main() {
    int a;
    a = 1 @ 2;
    writeln(1);
    return 0;
}
