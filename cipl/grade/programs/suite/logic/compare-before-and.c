int main() {
    writeln(3 > 2 && 2 == 2);
    return 0;
}
