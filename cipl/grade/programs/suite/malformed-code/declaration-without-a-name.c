int main() {
    int;
    writeln(1);
    return 0;
}
