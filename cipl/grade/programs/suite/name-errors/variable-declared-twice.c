int main() {
    int a;
    int a;
    writeln(1);
    return 0;
}
