int main() {
    int a;
    /* one */ a = 1 @ 2; /* two */
    return 0;
}
