int main() {
    write(42);
    return 0;
}
