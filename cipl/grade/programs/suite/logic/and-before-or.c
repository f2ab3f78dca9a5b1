int main() {
    writeln(1 || 0 && 0);
    return 0;
}
