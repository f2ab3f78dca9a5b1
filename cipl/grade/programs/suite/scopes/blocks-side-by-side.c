int main() {
    {
        int a;
        a = 1;
        writeln(a);
    }
    {
        float a;
        a = 2.5;
        writeln(a);
    }
    return 0;
}
