int main() {
    if (1) writeln(1);
    else writeln(2);
    return 0;
}
