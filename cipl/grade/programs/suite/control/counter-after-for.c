int main() {
    int i;
    for (i = 9; i > 0; i = i - 4) write(0);
    writeln(i);
    return 0;
}
