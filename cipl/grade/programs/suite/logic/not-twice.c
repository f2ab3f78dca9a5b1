int main() {
    writeln(!!7);
    return 0;
}
