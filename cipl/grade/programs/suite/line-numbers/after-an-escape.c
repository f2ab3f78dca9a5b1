int main() {
    int a;
    write("one\ntwo\n");
    a = 1 @ 2;
    return 0;
}
