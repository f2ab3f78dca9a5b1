int main() {
    int a;
    a = 1;
    {
        a = 2;
    }
    writeln(a);
    return 0;
}
