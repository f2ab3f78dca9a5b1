int main() {
    if 1 writeln(1);
    return 0;
}
