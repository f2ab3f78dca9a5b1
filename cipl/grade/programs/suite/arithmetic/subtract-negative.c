int main() {
    writeln(5 - -3);
    return 0;
}
