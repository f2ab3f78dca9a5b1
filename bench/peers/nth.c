#include "cells.h"

static int nth(list l, int index) {
    for (; index > 0; index--) l = l->rest;
    return l->i;
}

int main(void) {
    int length = input(), h = 0;
    list l = random_list(length);
    for (int rounds = input(); rounds > 0; rounds--) h += nth(l, next_random() % length);
    printf("%d\n", h);
}
