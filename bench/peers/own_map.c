#include "cells.h"

static list scale(list l, int k) { return l ? cons(l->i * k + 1, scale(l->rest, k)) : NULL; }

int main(void) {
    list l = random_list(input());
    for (int rounds = input(); rounds > 0; rounds--) l = scale(l, 2 * rounds + 1);
    printf("%d\n", hash(l));
}
