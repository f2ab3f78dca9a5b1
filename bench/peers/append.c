#include "cells.h"

static list append(list a, list b) { return a ? cons(a->i, append(a->rest, b)) : b; }

int main(void) {
    int n = input(), rounds = input();
    list l = NULL;
    for (; n > 0; n--) l = append(l, cons(n * rounds, NULL));
    printf("%d\n", hash(l));
}
