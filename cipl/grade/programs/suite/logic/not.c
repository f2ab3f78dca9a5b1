int main() {
    writeln(!0);
    writeln(!5);
    return 0;
}
