#include "cells.h"

static list insert(int x, list l) {
    if (!l || x <= l->i) return cons(x, l);
    return cons(l->i, insert(x, l->rest));
}

static list sort(list l) { return l ? insert(l->i, sort(l->rest)) : NULL; }

int main(void) {
    int length = input(), total = 0;
    for (int rounds = input(); rounds > 0; rounds--) total += hash(sort(random_list(length)));
    printf("%d\n", total);
}
