int main() {
    writeln(6 * 7);
    return 0;
}
