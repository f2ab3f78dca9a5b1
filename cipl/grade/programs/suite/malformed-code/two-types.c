int main() {
    int float a;
    a = 1;
    return 0;
}
