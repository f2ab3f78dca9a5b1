#include "cells.h"

static list merge(list a, list b) {
    if (!a) return b;
    if (!b) return a;
    if (a->i <= b->i) return cons(a->i, merge(a->rest, b));
    return cons(b->i, merge(a, b->rest));
}

static list sort(list l) {
    if (!l || !l->rest) return l;
    list left = NULL, right = NULL;
    for (; l; l = l->rest) {
        list longer = cons(l->i, left);
        left = right;
        right = longer;
    }
    left = sort(left);
    return merge(left, sort(right));
}

int main(void) {
    int length = input(), total = 0;
    for (int rounds = input(); rounds > 0; rounds--) total += hash(sort(random_list(length)));
    printf("%d\n", total);
}
