#include "cells.h"

static int limit;

static int below(int x) { return x < limit; }

int main(void) {
    list source = random_list(input()), kept = NULL;
    int total = 0;
    for (int rounds = input(); rounds > 0; rounds--) {
        limit = 32000 + rounds;
        kept = FILTER(below, source);
        if (kept) total += kept->i;
    }
    printf("%d\n", total + hash(kept));
}
