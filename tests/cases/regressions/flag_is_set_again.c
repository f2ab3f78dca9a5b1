// The iteration that leaves the loop may set the flag once more on its way.

int after_the_first_seven() {
    int x; int seen; int was;
    for (x = 1; x;) {
        read(x);
        was = seen;
        if (x == 7) seen = 1;
        if (was) return x;
    }
    return 0;
}

int main() {
    writeln(after_the_first_seven());
    writeln(after_the_first_seven());
    writeln(after_the_first_seven());
    return 0;
}
