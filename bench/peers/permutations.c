#include "cells.h"

static list without(int x, list l) { return l->i == x ? l->rest : cons(l->i, without(x, l->rest)); }

static int permute(list rest, list done) {
    if (!rest) return done->i * done->rest->i;
    int h = 0;
    for (list p = rest; p; p = p->rest) h = h * 3 + permute(without(p->i, rest), cons(p->i, done));
    return h;
}

int main(void) {
    int n = input();
    for (int rounds = input(); rounds > 0; rounds--) printf("%d\n", permute(range(1, n), NULL));
}
