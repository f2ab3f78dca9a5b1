// Quicksort, where `split` has two results and gives them in globals.
// Input: length, rounds.

int list smaller; int list larger;

int split(int list l, int pivot) {
    smaller = NIL; larger = NIL;
    for (; l != NIL; l = !l)
        if (?l < pivot) smaller = ?l : smaller;
        else larger = ?l : larger;
    return 0;
}

int list sort(int list l, int list rest) {
    int list left;
    if (l == NIL) return rest;
    split(!l, ?l);
    left = smaller;
    return sort(left, ?l : sort(larger, rest));
}

int main() {
    int n; int i; int rounds; int seed; int hash; int list l;
    read(n); read(rounds);
    for (; rounds > 0; rounds = rounds - 1) {
        for (i = 0; i < n; i = i + 1) { seed = seed * 1103515245 + 12345; l = seed / 256 : l; }
        for (l = sort(l, NIL); l != NIL; l = !l) hash = hash * 31 + ?l;
    }
    writeln(hash);
    return 0;
}
