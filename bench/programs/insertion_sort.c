// Recursive insertion sort: each insertion copies the front of the list.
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

int list insert(int x, int list l) {
    if (l == NIL || x <= ?l) return x : l;
    return ?l : insert(x, !l);
}

int list sort(int list l) {
    if (l == NIL) return NIL;
    return insert(?l, sort(!l));
}

int main() {
    int n; int rounds; int total;
    read(n); read(rounds);
    for (; rounds > 0; rounds = rounds - 1) total = total + hash(sort(random_list(n)));
    writeln(total);
    return 0;
}
