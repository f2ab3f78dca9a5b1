// A linear search without `break`, which C-IPL lacks.
// Input: length, rounds.

int contains(int list l, int key) {
    int found; int searching;
    for (searching = 1; searching && !found;) {
        if (l == NIL) searching = 0;
        else if (?l == key) found = 1;
        else l = !l;
    }
    return found;
}

int main() {
    int n; int rounds; int hits; int i; int list l;
    read(n); read(rounds);
    for (i = n; i > 0; i = i - 1) l = 2 * i : l;
    for (; rounds > 0; rounds = rounds - 1) hits = hits + contains(l, n + rounds);
    writeln(hits);
    return 0;
}
