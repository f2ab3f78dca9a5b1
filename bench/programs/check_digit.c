// The check digit of a long bar code, whose weights are 1 and 3 in turn.
// Input: length, rounds, and 1 to print each term.

int check_digit(int list digits, int verbose) {
    int sum; int weight;
    for (weight = 1; digits != NIL; digits = !digits) {
        if (verbose) writeln(weight * ?digits);
        sum = sum + weight * ?digits;
        weight = 4 - weight;
    }
    return sum - sum / 10 * 10;
}

int main() {
    int n; int rounds; int verbose; int total; int list digits;
    read(n); read(rounds); read(verbose);
    for (; n > 0; n = n - 1) digits = n / 7 - n / 70 * 10 : digits;
    for (; rounds > 0; rounds = rounds - 1)
        total = total * 3 + check_digit(rounds : digits, verbose);
    writeln(total);
    return 0;
}
