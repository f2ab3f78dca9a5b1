int main() {
    write("one"); write("two");
    return 0;
}
