int main() {
    read(a);
    return 0;
}
