#include "cells.h"

static int step(int x) { return x * 3 + x / 8 + 1; }

int main(void) {
    list l = random_list(input());
    for (int rounds = input(); rounds > 0; rounds--) l = MAP(step, l);
    printf("%d\n", hash(l));
}
