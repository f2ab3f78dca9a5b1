#include "cells.h"

static int ways(int amount, list coins) {
    if (amount == 0) return 1;
    if (amount < 0 || !coins) return 0;
    return ways(amount - coins->i, coins) + ways(amount, coins->rest);
}

int main(void) {
    int n = input(), rounds = input(), total = 0;
    list coins = cons(100, cons(50, cons(25, cons(10, cons(5, cons(1, NULL))))));
    for (int r = 0; r < rounds; r++) total += ways(n + r, coins);
    printf("%d\n", total);
}
