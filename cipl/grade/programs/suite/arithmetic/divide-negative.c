int main() {
    writeln(-7 / 2);
    writeln(7 / -2);
    return 0;
}
