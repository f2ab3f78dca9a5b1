// A checksum that looks each digit up in a table, which is written out as a list (Damm's method).
// Input: count.

int entry(int row, int digit) {
    int list table; int i;
    table = 0 : 3 : 1 : 7 : 5 : 9 : 8 : 6 : 4 : 2 : 7 : 0 : 9 : 2 : 1 : 5 : 4 : 8 : 6 : 3 :
            4 : 2 : 0 : 6 : 8 : 7 : 1 : 3 : 5 : 9 : 1 : 7 : 5 : 0 : 9 : 8 : 3 : 4 : 2 : 6 :
            6 : 1 : 2 : 3 : 0 : 4 : 5 : 9 : 7 : 8 : 3 : 6 : 7 : 4 : 2 : 0 : 9 : 5 : 8 : 1 :
            5 : 8 : 6 : 9 : 7 : 2 : 0 : 1 : 3 : 4 : 8 : 9 : 4 : 5 : 3 : 6 : 2 : 0 : 1 : 7 :
            9 : 4 : 3 : 8 : 6 : 1 : 7 : 2 : 0 : 5 : 2 : 5 : 8 : 1 : 4 : 3 : 6 : 7 : 9 : 0 : NIL;
    for (i = row * 10 + digit; i > 0; i = i - 1) table = !table;
    return ?table;
}

int check(int n) {
    if (n == 0) return 0;
    return entry(check(n / 10), n - n / 10 * 10);
}

int main() {
    int n; int h;
    read(n);
    for (; n > 0; n = n - 1) h = h * 31 + check(n);
    writeln(h);
    return 0;
}
