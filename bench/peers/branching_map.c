#include "cells.h"

static int clamp(int x, int low, int high) { return x < low ? low : x > high ? high : x; }
static int step(int x) { return x % 2 == 0 ? x / 2 + 7 : clamp(3 * x + 1, 10, 60001); }

int main(void) {
    list l = random_list(input());
    for (int rounds = input(); rounds > 0; rounds--) l = MAP(step, l);
    printf("%d\n", hash(l));
}
