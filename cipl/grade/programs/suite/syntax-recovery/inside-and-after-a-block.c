int main() {
    int a;
    a = 1;
    if (a) {
        a = a + ;
        writeln(a);
    }
    writeln(a);
    a = a * ;
    return 0;
}
