int main() {
    if (256) writeln(1);
    if (-1) writeln(2);
    return 0;
}
