int main() {
    int $a;
    writeln(1);
    return 0;
}
