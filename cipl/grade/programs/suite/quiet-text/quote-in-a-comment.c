int main() {
    // 5" wide
    writeln(1);
    return 0;
}
