int main() {
    writeln(10 - 4 - 3);
    return 0;
}
