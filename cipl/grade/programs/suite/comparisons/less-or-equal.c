int main() {
    writeln(1 <= 2);
    writeln(2 <= 2);
    writeln(3 <= 2);
    return 0;
}
