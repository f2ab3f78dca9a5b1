int main() {
    int a;
    a = 1;
    writeln(a(2));
    return 0;
}
