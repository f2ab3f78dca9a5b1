int main() {
    a = 1;
    return 0;
}
