#include "cells.h"

static int dot(list a, list b) {
    int total = 0;
    for (; a && b; a = a->rest, b = b->rest) total += a->i * b->i;
    return total;
}

int main(void) {
    int length = input(), h = 0;
    list a = random_list(length), b = random_list(length + 5);
    for (int rounds = input(); rounds > 0; rounds--) {
        a = cons(rounds, a->rest);
        h += dot(a, b);
    }
    printf("%d\n", h);
}
