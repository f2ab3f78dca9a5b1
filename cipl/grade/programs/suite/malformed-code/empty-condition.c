int main() {
    if () writeln(1);
    return 0;
}
