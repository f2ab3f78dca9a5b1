int main() {
    int a;
    a = 1;
    {
        int a;
        a = 2;
        {
            int a;
            a = 3;
            writeln(a);
        }
        writeln(a);
    }
    writeln(a);
    return 0;
}
