int main() {
    int i;
    i = 0;
    for (; i < 2;) {
        writeln(i);
        i = i + 1;
    }
    return 0;
}
