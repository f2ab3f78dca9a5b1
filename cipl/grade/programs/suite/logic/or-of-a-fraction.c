int main() {
    writeln(0.5 || 0);
    return 0;
}
