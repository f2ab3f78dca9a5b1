int main() {
    int a;
    a = 1;
    if (b) writeln(1);
    return 0;
}
