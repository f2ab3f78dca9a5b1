int main() {
    int n;
    n = 2;
    if (n == 1) writeln(10);
    else if (n == 2) writeln(20);
    else writeln(30);
    return 0;
}
