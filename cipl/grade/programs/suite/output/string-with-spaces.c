int main() {
    writeln("  a, b:  c!");
    return 0;
}
