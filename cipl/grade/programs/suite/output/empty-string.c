int main() {
    write("a");
    writeln("");
    write("b");
    return 0;
}
