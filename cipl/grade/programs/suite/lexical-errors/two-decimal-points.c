int main() {
    writeln(1.2.3);
    return 0;
}
