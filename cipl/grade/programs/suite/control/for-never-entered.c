int main() {
    int i;
    for (i = 5; i < 3; i = i + 1) writeln(i);
    writeln(9);
    return 0;
}
