#include "cells.h"

static int turn;

static int scramble(int x) { return x * turn + 11; }
static int small(int x) { return x < turn * 100; }

int main(void) {
    list source = random_list(input()), mapped = NULL, kept = NULL;
    int rounds = input(), total = 0;
    for (turn = 1; turn <= rounds; turn++) {
        mapped = MAP(scramble, source);
        kept = FILTER(small, source);
        total += mapped->i + (kept ? kept->i : 0);
    }
    printf("%d\n", total + hash(source) + hash(mapped) + hash(kept));
}
