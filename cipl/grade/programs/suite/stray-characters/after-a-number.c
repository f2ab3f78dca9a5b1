int main() {
    int a;
    a = 5@;
    return 0;
}
