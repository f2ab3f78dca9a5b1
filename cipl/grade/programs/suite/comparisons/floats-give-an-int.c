int main() {
    writeln((1.5 < 2.5) / 2);
    return 0;
}
