// The edit distance of two words, a row of the table at a time.
// Input: length, rounds.

int seed;

int random() {
    seed = seed * 1103515245 + 12345;
    if (seed < 0) return -(seed / 32768);
    return seed / 32768;
}

int list word(int n) {
    int list l; int x;
    for (; n > 0; n = n - 1) { x = random(); l = x - x / 4 * 4 : l; }
    return l;
}

int min(int a, int b) { if (a < b) return a; return b; }

int list count(int from, int list l) {
    if (l == NIL) return from : NIL;
    return from : count(from + 1, !l);
}

int list next_row(int letter, int list b, int list above, int left) {
    if (b == NIL) return left : NIL;
    return left : next_row(letter, !b, !above, min(min(left, ?!above) + 1, ?above + (letter != ?b)));
}

int last(int list l) {
    if (!l == NIL) return ?l;
    return last(!l);
}

int distance(int list a, int list b) {
    int list row;
    for (row = count(0, b); a != NIL; a = !a) row = next_row(?a, b, row, ?row + 1);
    return last(row);
}

int main() {
    int n; int rounds; int total; int list a;
    read(n); read(rounds);
    for (; rounds > 0; rounds = rounds - 1) { a = word(n); total = total + distance(a, word(n)); }
    writeln(total);
    return 0;
}
