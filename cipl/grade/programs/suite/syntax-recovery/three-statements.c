int main() {
    int a;
    a = ;
    writeln(a);
    writeln(a);
    a = (a + 2;
    writeln(a);
    writeln(a);
    a = a 3;
    return 0;
}
