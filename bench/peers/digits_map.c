#include "cells.h"
#include "mapped.h"

int main(void) {
    list l = random_list(input());
    int h = 0;
    for (int rounds = input(); rounds > 0; rounds--) {
        h += hash(MAP(digit_sum, l));
        l = cons(rounds, l->rest);
    }
    printf("%d\n", h);
}
