int main() {
    if (0) writeln(1);
    writeln(2);
    return 0;
}
