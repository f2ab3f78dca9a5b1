#include "cells.h"
#include "mapped.h"

int main(void) {
    list l = random_list(input());
    int h = 0;
    for (int rounds = input(); rounds > 0; rounds--) {
        list roots = COLLECT(l, 1, f, root(at->i));
        h += hash(COLLECT(roots, 1, i, at->f * 100));
        l = cons(rounds, l->rest);
    }
    printf("%d\n", h);
}
