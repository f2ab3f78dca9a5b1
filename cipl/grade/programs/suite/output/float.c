int main() {
    writeln(2.5);
    return 0;
}
