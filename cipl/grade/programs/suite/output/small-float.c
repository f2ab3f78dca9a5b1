int main() {
    writeln(0.0625);
    return 0;
}
