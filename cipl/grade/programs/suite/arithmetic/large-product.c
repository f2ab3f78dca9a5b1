int main() {
    writeln(46340 * 46340);
    return 0;
}
