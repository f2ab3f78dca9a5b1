int main() {
    int a;
    read(1);
    return 0;
}
