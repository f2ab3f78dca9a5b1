int main() {
    writeln(-2 < 1);
    writeln(-2 > -3);
    return 0;
}
