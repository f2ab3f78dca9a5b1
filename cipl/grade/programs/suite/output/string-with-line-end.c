int main() {
    write("a\nb\n");
    return 0;
}
