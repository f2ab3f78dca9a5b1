// Fibonacci numbers as lists of decimal digits, the lowest first.
// Input: index, rounds.

int hash(int list l) {
    int h;
    for (; l != NIL; l = !l) h = h * 31 + ?l;
    return h;
}

int list add(int list a, int list b, int carry) {
    int sum;
    if (a == NIL && b == NIL) {
        if (carry) return carry : NIL;
        return NIL;
    }
    sum = carry;
    if (a != NIL) { sum = sum + ?a; a = !a; }
    if (b != NIL) { sum = sum + ?b; b = !b; }
    return sum - sum / 10 * 10 : add(a, b, sum / 10);
}

int main() {
    int n; int rounds; int i; int total; int list a; int list b; int list next;
    read(n); read(rounds);
    for (; rounds > 0; rounds = rounds - 1) {
        a = rounds - rounds / 10 * 10 : NIL;
        b = 1 : NIL;
        for (i = 0; i < n; i = i + 1) { next = add(a, b, 0); a = b; b = next; }
        total = total + hash(b);
    }
    writeln(total);
    return 0;
}
