// Rows of Pascal's triangle.
// Input: size, rounds.

int hash(int list l) {
    int h;
    for (; l != NIL; l = !l) h = h * 31 + ?l;
    return h;
}

int list pair_sums(int list l) {
    if (!l == NIL) return l;
    return ?l + ?!l : pair_sums(!l);
}

int main() {
    int n; int rounds; int i; int total; int list row;
    read(n); read(rounds);
    for (; rounds > 0; rounds = rounds - 1) {
        row = rounds : NIL;
        for (i = 0; i < n; i = i + 1) row = ?row : pair_sums(row);
        total = total + hash(row);
    }
    writeln(total);
    return 0;
}
