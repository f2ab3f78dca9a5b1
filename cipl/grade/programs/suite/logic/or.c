int main() {
    writeln(0 || 0);
    writeln(1 || 0);
    writeln(0 || 1);
    return 0;
}
