int main() {
    writeln(a);
    return 0;
}
