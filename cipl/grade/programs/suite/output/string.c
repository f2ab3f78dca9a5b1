int main() {
    write("hello");
    return 0;
}
