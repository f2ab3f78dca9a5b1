int main() {
    writeln(2 && 4);
    return 0;
}
