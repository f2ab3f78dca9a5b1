int main() {
    int ;
    int a;
    a = 1;
    writeln(a);
    a = a * ;
    return 0;
}
