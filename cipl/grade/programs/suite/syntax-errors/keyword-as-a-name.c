int main() {
    int for;
    writeln(1);
    return 0;
}
