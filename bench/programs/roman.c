// How many symbols it takes to write numbers as Roman numerals, by a table in a literal list.
// Input: limit.

int list values() {
    return 1000 : 900 : 500 : 400 : 100 : 90 : 50 : 40 : 10 : 9 : 5 : 4 : 1 : NIL;
}

int largest_below(int n) {
    int list table;
    for (table = values(); ?table > n; table = !table);
    return ?table;
}

int main() {
    int limit; int i; int n; int total;
    read(limit);
    for (i = 0; i < limit; i = i + 1)
        for (n = i - i / 3999 * 3999; n > 0; n = n - largest_below(n)) total = total + 1;
    writeln(total);
    return 0;
}
