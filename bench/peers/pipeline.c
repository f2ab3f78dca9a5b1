#include "cells.h"

static int offset;

static int shift(int x) { return x + offset; }
static int odd(int x) { return x % 2; }
static int square(int x) { return x * x; }

int main(void) {
    list source = random_list(input());
    int rounds = input(), total = 0;
    for (offset = 0; offset < rounds; offset++)
        total = total * 7 + sum(MAP(square, FILTER(odd, MAP(shift, source))));
    printf("%d\n", total);
}
