// The squares of the odd numbers up to 10, and their sum.

int odd(int x) { return x - x / 2 * 2; }
int square(int x) { return x * x; }

int list range(int from, int to) {
    if (from > to) return NIL;
    return from : range(from + 1, to);
}

int main() {
    int total; int list l;
    for (l = square >> odd << range(1, 10); l != NIL; l = !l) {
        write(?l);
        write(" ");
        total = total + ?l;
    }
    write("add up to ");
    writeln(total);
    return 0;
}
