int main() {
    writeln("one");
    writeln("two");
    return 0;
}
