#include "cells.h"

static list above(list l, int limit) {
    if (!l) return NULL;
    return l->i > limit ? cons(l->i, above(l->rest, limit)) : above(l->rest, limit);
}

int main(void) {
    list l = random_list(input());
    int h = 0;
    for (int rounds = input(); rounds > 0; rounds--) h += sum(above(l, 32000 + rounds));
    printf("%d\n", h);
}
