// Several facts about a series of readings, each from a walk of its own.
// Input: size, rounds.

int seed;

int list readings(int n) {
    int list l;
    for (; n > 0; n = n - 1) {
        seed = seed * 1103515245 + 12345;
        l = 40000 + seed / 65536 : l;
    }
    return l;
}

int place_of_highest(int list l) {
    int highest; int place; int i;
    for (highest = ?l; l != NIL; l = !l) {
        if (?l > highest) { highest = ?l; place = i; }
        i = i + 1;
    }
    return place;
}

int rises(int list l) {
    int previous; int count;
    for (previous = ?l; l != NIL; l = !l) {
        if (?l > previous) count = count + 1;
        previous = ?l;
    }
    return count;
}

int records(int list l) {
    int best; int count;
    for (; l != NIL; l = !l) if (?l > best) { best = ?l; count = count + 1; }
    return count;
}

float sum_of_peaks(int list l, int limit) {
    float sum;
    for (; l != NIL; l = !l) if (?l > limit) sum = sum + ?l / 1000.0;
    return sum;
}

int main() {
    int n; int rounds; int h; int peaks; int list l; int list m;
    read(n); read(rounds);
    l = readings(n);
    for (; rounds > 0; rounds = rounds - 1) {
        m = rounds : l;
        peaks = sum_of_peaks(m, 60000 + rounds);
        h = h * 31 + place_of_highest(m) + rises(m) + records(m) + peaks;
    }
    writeln(h);
    return 0;
}
