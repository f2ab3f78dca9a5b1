int main() {
    read(a);
    writeln(1);
    return 0;
}
