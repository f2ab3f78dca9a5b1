int main() {
    writeln(1 + 0.5);
    return 0;
}
