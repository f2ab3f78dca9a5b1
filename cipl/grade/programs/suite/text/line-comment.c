int main() {
    // writeln(1);
    writeln(2); // writeln(3);
    return 0;
}
