// The place of the last element that equals a key, found on the way back from a recursion.
// Input: length, rounds.

int last_index(int list l, int key) {
    int later;
    if (l == NIL) return -1;
    later = last_index(!l, key);
    if (later >= 0) return later + 1;
    if (?l == key) return 0;
    return -1;
}

int main() {
    int n; int rounds; int total; int list l;
    read(n); read(rounds);
    for (; n > 0; n = n - 1) l = n : l;
    for (; rounds > 0; rounds = rounds - 1) total = total + last_index(l, rounds);
    writeln(total);
    return 0;
}
