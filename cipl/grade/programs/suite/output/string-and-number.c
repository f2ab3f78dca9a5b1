int main() {
    write("n = ");
    writeln(5);
    return 0;
}
