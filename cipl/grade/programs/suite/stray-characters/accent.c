int main() {
    int aço;
    writeln(1);
    return 0;
}
