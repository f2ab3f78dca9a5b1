// Millions of five-element lists, each built, mapped, filtered and walked.
// Input: count.

int twice(int x) { return 2 * x + 1; }
int third(int x) { return x / 3 * 3 == x; }

int sum(int list l) {
    int total;
    for (; l != NIL; l = !l) total = total + ?l;
    return total;
}

int main() {
    int n; int i; int total; int list l;
    read(n);
    for (i = 0; i < n; i = i + 1) {
        l = i : i + 1 : i + 2 : i + 3 : i + 4 : NIL;
        total = total * 3 + sum(l) + sum(twice >> l) + sum(third << l);
    }
    writeln(total);
    return 0;
}
