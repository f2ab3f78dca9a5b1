#include "cells.h"
#include "mapped.h"

int main(void) {
    int n = input();
    for (int rounds = input(); rounds > 0; rounds--)
        printf("%d\n", hash(FILTER(is_prime, range(rounds, n))));
}
