// Map a function that branches and calls helpers, over values that no predictor can guess.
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

int even(int x) { return x / 2 * 2 == x; }

int clamp(int x, int low, int high) {
    if (x < low) return low;
    if (x > high) return high;
    return x;
}

int step(int x) {
    if (even(x)) return x / 2 + 7;
    return clamp(3 * x + 1, 10, 60001);
}

int main() {
    int n; int rounds; int list l;
    read(n); read(rounds);
    l = random_list(n);
    for (; rounds > 0; rounds = rounds - 1) l = step >> l;
    writeln(hash(l));
    return 0;
}
