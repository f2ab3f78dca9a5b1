int main() {
    writeln(!0.5);
    writeln(!0.0);
    return 0;
}
