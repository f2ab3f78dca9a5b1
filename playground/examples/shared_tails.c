// `:` makes one cell, and shares all the rest.
// `%` moves one variable on, and changes no cell.

int length(int list l) {
    if (l == NIL) return 0;
    return 1 + length(!l);
}

int main() {
    int list rest; int list a; int list b;
    rest = 3 : 4 : NIL;
    a = 1 : 2 : rest;
    b = 9 : rest;
    %a;
    b = !b;
    writeln(length(a) + length(b));
    return 0;
}
