int main() {
    int a;
    a = 1;
    {
        float a;
        a = 2.5;
        writeln(a);
    }
    writeln(a);
    return 0;
}
