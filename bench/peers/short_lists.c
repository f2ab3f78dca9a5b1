#include "cells.h"

static int twice(int x) { return 2 * x + 1; }
static int third(int x) { return x % 3 == 0; }

int main(void) {
    int total = 0;
    for (int i = 0, count = input(); i < count; i++) {
        list l = cons(i, cons(i + 1, cons(i + 2, cons(i + 3, cons(i + 4, NULL)))));
        total = total * 3 + sum(l) + sum(MAP(twice, l)) + sum(FILTER(third, l));
    }
    printf("%d\n", total);
}
