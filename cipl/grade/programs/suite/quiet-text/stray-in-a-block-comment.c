int main() {
    /* a@b.c, $5, #1 */
    writeln(1);
    return 0;
}
