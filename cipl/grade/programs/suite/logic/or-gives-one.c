int main() {
    writeln(0 || 6);
    return 0;
}
