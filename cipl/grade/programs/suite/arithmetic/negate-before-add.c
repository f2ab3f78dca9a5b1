int main() {
    writeln(-2 + 3);
    return 0;
}
