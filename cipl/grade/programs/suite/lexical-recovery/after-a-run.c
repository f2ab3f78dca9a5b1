int main() {
    int a;
    a = 1 @@@ 2;
    writeln(a);
    writeln(a);
    a = a $ 3;
    return 0;
}
