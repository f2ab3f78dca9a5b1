int main() {
    if (1) if (0) writeln(1);
    else writeln(2);
    return 0;
}
