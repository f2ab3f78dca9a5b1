int main() {
    writeln(2 < 2.5);
    writeln(2.0 == 2);
    return 0;
}
