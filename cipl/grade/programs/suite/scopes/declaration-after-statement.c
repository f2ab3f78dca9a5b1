int main() {
    writeln(1);
    int a;
    a = 2;
    writeln(a);
    return 0;
}
