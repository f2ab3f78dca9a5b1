int main() {
    // one
    int a; // two
    a = 1 @ 2;
    return 0;
}
