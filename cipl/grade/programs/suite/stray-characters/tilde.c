int main() {
    int a;
    a = 1;
    a = ~a;
    return 0;
}
