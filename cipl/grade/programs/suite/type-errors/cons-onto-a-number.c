int main() {
    int list l;
    l = 1 : 2;
    writeln(1);
    return 0;
}
