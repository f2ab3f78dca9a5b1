int main() {
    int n;
    n = 1;
    writeln(?n);
    return 0;
}
