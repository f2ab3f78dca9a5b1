int other() {
    writeln(1);
    return 0;
}
