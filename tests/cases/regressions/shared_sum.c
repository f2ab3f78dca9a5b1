// Recursions whose inlined copies may, and may not, add to one sum.

int ways(int amount, int list coins) {
    if (amount == 0) return 1;
    if (amount < 0 || coins == NIL) return 0;
    return ways(amount - ?coins, coins) + ways(amount, !coins);
}

int nodes(int n) {
    int count; int i;
    if (n == 0) return 7;
    for (i = 0; i < n; i = i + 1) count = count + nodes(i);
    return count;
}

int reads_its_sum(int n) {
    int count; int i;
    if (n == 0) return 3;
    for (i = 0; i < n && count < 20; i = i + 1) count = count + reads_its_sum(i);
    return count;
}

int doubles_its_sum(int n) {
    int count; int i;
    if (n == 0) return 3;
    for (i = 0; i < n; i = i + 1) count = count + count + doubles_its_sum(i);
    return count;
}

int scales_the_call(int n) {
    int count; int i;
    if (n == 0) return 3;
    for (i = 0; i < n; i = i + 1) count = count + 2 * scales_the_call(i);
    return count;
}

int main() {
    int n;
    read(n);
    writeln(ways(n * 5, 10 : 5 : 2 : 1 : NIL));
    writeln(nodes(n));
    writeln(reads_its_sum(n));
    writeln(doubles_its_sum(n));
    writeln(scales_the_call(n));
    return 0;
}
