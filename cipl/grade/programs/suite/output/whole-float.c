int main() {
    writeln(3.0);
    return 0;
}
