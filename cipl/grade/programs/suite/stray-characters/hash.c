int main() {
    int a;
    a = 1;
    a = a # 2;
    return 0;
}
