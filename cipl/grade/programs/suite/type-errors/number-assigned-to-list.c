int main() {
    int list l;
    l = 1;
    return 0;
}
