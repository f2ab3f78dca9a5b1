int main() {
    {
        int a;
        a = 1;
    }
    writeln(a);
    return 0;
}
