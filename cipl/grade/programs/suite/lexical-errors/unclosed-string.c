int main() {
    writeln("hello);
    return 0;
}
