// The variance of a list, with its mean computed again for every element.
// Input: length, rounds.

int mean(int list l) {
    int sum; int n;
    for (; l != NIL; l = !l) { sum = sum + ?l; n = n + 1; }
    return sum / n;
}

int variance(int list l) {
    int list p; int sum; int n; int distance;
    for (p = l; p != NIL; p = !p) {
        distance = ?p - mean(l);
        sum = sum + distance * distance;
        n = n + 1;
    }
    return sum / n;
}

int main() {
    int n; int rounds; int total; int list l;
    read(n); read(rounds);
    for (; n > 0; n = n - 1) l = n * 37 - n * 37 / 101 * 101 : l;
    for (; rounds > 0; rounds = rounds - 1) total = total + variance(rounds / 1000 : l);
    writeln(total);
    return 0;
}
