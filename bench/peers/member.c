#include "cells.h"

static int member(int x, list l) {
    for (; l; l = l->rest) if (l->i == x) return 1;
    return 0;
}

int main(void) {
    list l = random_list(input());
    int h = 0;
    for (int rounds = input(); rounds > 0; rounds--) h += member(next_random(), l);
    printf("%d\n", h);
}
