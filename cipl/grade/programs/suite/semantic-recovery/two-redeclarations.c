int main() {
    int a;
    int a;
    int b;
    int b;
    return 0;
}
