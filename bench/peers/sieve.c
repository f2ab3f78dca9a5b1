#include "cells.h"

static int divisor;

static int survives(int x) { return x % divisor != 0; }

int main(void) {
    list l = NULL;
    int count = 0;
    for (int n = input(); n >= 2; n--) l = cons(n, l);
    for (; l; count++) {
        divisor = l->i;
        l = FILTER(survives, l->rest);
    }
    printf("%d %d\n", count, divisor);
}
