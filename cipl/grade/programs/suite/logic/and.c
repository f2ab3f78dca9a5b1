int main() {
    writeln(1 && 1);
    writeln(1 && 0);
    writeln(0 && 1);
    return 0;
}
