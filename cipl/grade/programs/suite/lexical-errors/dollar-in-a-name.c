int main() {
    int a$b;
    writeln(1);
    return 0;
}
