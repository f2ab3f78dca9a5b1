int main() {
    int i;
    for (i = 0; i < 3; i = i + 1) {
        if (i == 1) writeln(7);
        else writeln(i);
    }
    return 0;
}
