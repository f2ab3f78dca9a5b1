int main() {
    int a;
    a = 1 @ 2;
    writeln(a);
    return 0;
}
/* the end
