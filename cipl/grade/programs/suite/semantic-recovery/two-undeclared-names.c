int main() {
    int a;
    b = 1;
    writeln(a);
    c = 2;
    return 0;
}
