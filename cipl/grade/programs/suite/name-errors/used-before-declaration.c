int main() {
    a = 1;
    int a;
    writeln(1);
    return 0;
}
