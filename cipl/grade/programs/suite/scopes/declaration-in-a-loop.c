int main() {
    int i;
    for (i = 0; i < 2; i = i + 1) {
        int twice;
        twice = i * 2;
        writeln(twice);
    }
    return 0;
}
