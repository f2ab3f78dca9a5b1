int main() {
    int a;
    a = 1;
    if (a < ) writeln(a);
    writeln(a);
    writeln(a);
    a = a * ;
    return 0;
}
