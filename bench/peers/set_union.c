#include "cells.h"

static int has(list l, int x) { return l && (l->i == x || has(l->rest, x)); }

static list join(list a, list b) {
    if (!a) return b;
    return has(b, a->i) ? join(a->rest, b) : cons(a->i, join(a->rest, b));
}

int main(void) {
    int n = input(), total = 0;
    for (int rounds = input(); rounds > 0; rounds--) {
        list a = random_list(n);
        total += hash(join(a, random_list(n)));
    }
    printf("%d\n", total);
}
