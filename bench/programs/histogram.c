// A list used as an array: read one element, and replace it.
// Input: length, rounds.

int seed;

int random() {
    seed = seed * 1103515245 + 12345;
    if (seed < 0) return -(seed / 32768);
    return seed / 32768;
}

int hash(int list l) {
    int h;
    for (; l != NIL; l = !l) h = h * 31 + ?l;
    return h;
}

int get(int list l, int i) {
    if (i == 0) return ?l;
    return get(!l, i - 1);
}

int list set(int list l, int i, int x) {
    if (i == 0) return x : !l;
    return ?l : set(!l, i - 1, x);
}

int main() {
    int n; int rounds; int i; int list counts;
    read(n); read(rounds);
    for (i = 0; i < n; i = i + 1) counts = 0 : counts;
    for (; rounds > 0; rounds = rounds - 1) {
        i = random();
        i = i - i / n * n;
        counts = set(counts, i, get(counts, i) + 1);
    }
    writeln(hash(counts));
    return 0;
}
