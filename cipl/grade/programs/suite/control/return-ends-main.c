int main() {
    writeln(1);
    if (1) return 0;
    writeln(2);
    return 0;
}
