int main() {
    int a;
    a = 1 @ 2;
    writeln(a);
    a = a # 3;
    writeln(a);
    a = a $ 4;
    return 0;
}
