int main() {
    int a;
    a = 1;
    {
        int a;
        a = 2;
        writeln(a);
    }
    writeln(a);
    return 0;
}
