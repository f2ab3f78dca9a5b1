// Map and filter a list that stays in use, so that nothing can be done in place.
// Input: length, rounds.

int seed;

int random() {
    seed = seed * 1103515245 + 12345;
    if (seed < 0) return -(seed / 32768);
    return seed / 32768;
}

int list random_list(int n) {
    int list l;
    for (; n > 0; n = n - 1) l = random() : l;
    return l;
}

int hash(int list l) {
    int h;
    for (; l != NIL; l = !l) h = h * 31 + ?l;
    return h;
}

int round;

int scramble(int x) { return x * round + 11; }
int small(int x) { return x < round * 100; }

int main() {
    int n; int rounds; int total; int list source; int list mapped; int list kept;
    read(n); read(rounds);
    source = random_list(n);
    for (round = 1; round <= rounds; round = round + 1) {
        mapped = scramble >> source;
        kept = small << source;
        total = total + ?mapped;
        if (kept != NIL) total = total + ?kept;
    }
    writeln(total + hash(source) + hash(mapped) + hash(kept));
    return 0;
}
