int main() {
    writeln("ação");
    return 0;
}
