int main() {
    int a;
    int A;
    a = 1;
    A = 2;
    writeln(a);
    writeln(A);
    return 0;
}
