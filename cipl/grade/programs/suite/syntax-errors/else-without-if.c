int main() {
    writeln(1);
    else writeln(2);
    return 0;
}
