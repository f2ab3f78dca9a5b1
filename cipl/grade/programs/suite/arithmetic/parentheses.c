int main() {
    writeln((2 + 3) * 4);
    return 0;
}
