#include "cells.h"

static int total;

static void choose(int n, list chosen) {
    if (n == 0) {
        if (chosen && chosen->i == 3) total += sum(chosen);
        return;
    }
    choose(n - 1, chosen);
    choose(n - 1, cons(n, chosen));
}

int main(void) {
    int n = input();
    for (int rounds = input(); rounds > 0; rounds--) choose(n, NULL);
    printf("%d\n", total);
}
