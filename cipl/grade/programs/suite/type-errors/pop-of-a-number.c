int main() {
    int n;
    n = 1;
    %n;
    writeln(1);
    return 0;
}
