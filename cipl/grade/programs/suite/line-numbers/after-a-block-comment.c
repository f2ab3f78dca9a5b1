int main() {
    /* one
       two
       three */
    int a;
    a = 1 @ 2;
    return 0;
}
