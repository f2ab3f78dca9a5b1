int main() {
    writeln(256 && 1);
    return 0;
}
