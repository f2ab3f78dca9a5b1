int main() {
    int i;
    for (i = 0; i < 3) i = i + 1;
    writeln(1);
    return 0;
}
