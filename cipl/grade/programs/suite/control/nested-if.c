int main() {
    if (1) {
        if (0) writeln(1);
        else writeln(2);
        writeln(3);
    } else {
        writeln(4);
    }
    writeln(5);
    return 0;
}
