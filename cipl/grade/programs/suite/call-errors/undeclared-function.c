int main() {
    writeln(f(1));
    return 0;
}
