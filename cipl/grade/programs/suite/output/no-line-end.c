int main() {
    write(1);
    write(2);
    write(3);
    return 0;
}
