int main() {
    int i;
    for (i = 0; i < 2; i = i + 1) writeln(i);
    for (i = 5; i < 7; i = i + 1) writeln(i);
    return 0;
}
