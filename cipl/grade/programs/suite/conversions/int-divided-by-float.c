int main() {
    writeln(7 / 2.0);
    return 0;
}
