int main() {
    int a;
    a = 1;
    a = a | 1;
    return 0;
}
