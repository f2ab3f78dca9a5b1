int main() {
    writeln(0.75 * 2);
    return 0;
}
