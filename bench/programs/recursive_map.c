// A map whose function recurses, so that only threads can share it: the ways to pay each amount.
// Input: the largest amount.

int coin(int kind) { return kind * kind; }

int ways(int amount, int kinds) {
    if (amount == 0) return 1;
    if (amount < 0 || kinds == 0) return 0;
    return ways(amount - coin(kinds), kinds) + ways(amount, kinds - 1);
}

int ways_to_pay(int amount) { return ways(amount, 6); }

int main() {
    int n; int h; int list l;
    read(n);
    for (; n > 0; n = n - 1) l = n : l;
    for (l = ways_to_pay >> l; l != NIL; l = !l) h = h * 31 + ?l;
    writeln(h);
    return 0;
}
