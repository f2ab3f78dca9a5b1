int main() {
    writeln(7);
    writeln(8);
    return 0;
}
