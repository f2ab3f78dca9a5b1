int main() {
    write("ab");
    write("-");
    write("ab");
    return 0;
}
