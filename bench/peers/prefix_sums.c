#include "cells.h"

static list totals(list l, int sum) {
    return l ? cons(sum + l->i, totals(l->rest, sum + l->i)) : NULL;
}

int main(void) {
    int n = input(), rounds = input(), total = 0;
    list l = random_list(n);
    for (int r = 0; r < rounds; r++) total += hash(totals(l, r));
    printf("%d\n", total);
}
