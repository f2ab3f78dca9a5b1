int main() {
    1 = 2;
    writeln(1);
    return 0;
}
