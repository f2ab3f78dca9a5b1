int main() {
    a = 1;
    writeln(1);
    return 0;
}
