int main() {
    writeln(“one”);
    return 0;
}
