int main() {
    if (0.5) writeln(1);
    if (0.0) writeln(2);
    return 0;
}
