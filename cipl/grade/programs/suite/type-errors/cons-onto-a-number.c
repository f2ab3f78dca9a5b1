int main() {
    int list l;
    l = 1 : 2;
    return 0;
}
