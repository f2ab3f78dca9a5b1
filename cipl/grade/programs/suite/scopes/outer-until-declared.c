int main() {
    int a;
    a = 1;
    {
        writeln(a);
        int a;
        a = 2;
        writeln(a);
    }
    return 0;
}
