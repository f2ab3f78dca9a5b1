// A checksum that multiplies odd factors, and wraps at 32 bits.
// Input: size, rounds.

int checksum(int list l, int salt) {
    int product;
    for (product = 1; l != NIL; l = !l) product = product * (2 * (?l + salt) + 1);
    return product;
}

int main() {
    int n; int rounds; int h; int list l;
    read(n); read(rounds);
    for (; n > 0; n = n - 1) l = n * n : l;
    for (; rounds > 0; rounds = rounds - 1) h = h * 31 + checksum(l, rounds);
    writeln(h);
    return 0;
}
