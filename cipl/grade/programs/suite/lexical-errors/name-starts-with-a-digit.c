int main() {
    int 2a;
    writeln(1);
    return 0;
}
