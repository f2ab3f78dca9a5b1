int main() {
    writeln(1.25 < 1.5);
    writeln(1.25 == 1.5);
    return 0;
}
