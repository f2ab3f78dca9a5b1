int main() {
    a = 1;
    int a;
    return 0;
}
