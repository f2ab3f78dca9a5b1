int main() {
    if (1) writeln(1);
    writeln(2);
    return 0;
}
