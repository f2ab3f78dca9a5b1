int main() {
    int a;
    a = 1 + ;
    writeln(a);
    writeln(a);
    a = 3 * ;
    return 0;
}
