int main() {
    int a;
    a = 5;
    writeln(-a);
    writeln(a);
    return 0;
}
