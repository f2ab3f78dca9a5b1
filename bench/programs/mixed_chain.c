// A chain that goes from int to float and back, with a filter on the floats.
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

float gain;

float amplify(int x) { return x * gain - 1000.5; }
int audible(float x) { return x > 250 || x < -250; }
int quantise(float x) { return x / 16; }

int main() {
    int n; int rounds; int total; int list source; int list l;
    read(n); read(rounds);
    source = random_list(n);
    for (; rounds > 0; rounds = rounds - 1) {
        gain = 0.02 + rounds / 10000.0;
        l = quantise >> audible << amplify >> source;
        if (l != NIL) total = total + ?l;
    }
    writeln(total + hash(l));
    return 0;
}
