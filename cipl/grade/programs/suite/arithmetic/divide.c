int main() {
    writeln(17 / 5);
    return 0;
}
