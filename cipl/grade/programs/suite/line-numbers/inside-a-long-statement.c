int main() {
    int a;
    a = 1
        + 2
        @ 3
        + 4;
    return 0;
}
