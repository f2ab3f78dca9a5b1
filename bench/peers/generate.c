#include "cells.h"

static int square(int x) { return x * x; }
static int third(int x) { return x % 3 == 0; }

int main(void) {
    int n = input(), h = 0;
    for (int rounds = input(); rounds > 0; rounds--) {
        list thirds = FILTER(third, range(rounds, n));
        h += sum(MAP(square, thirds));
    }
    printf("%d\n", h);
}
