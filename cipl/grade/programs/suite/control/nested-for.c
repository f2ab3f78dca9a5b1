int main() {
    int i;
    int j;
    for (i = 0; i < 2; i = i + 1) for (j = 0; j < 3; j = j + 1) writeln(i * 10 + j);
    return 0;
}
