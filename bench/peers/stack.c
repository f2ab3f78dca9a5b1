#include "cells.h"

int main(void) {
    list s = range(1, input());
    int h = 0;
    for (int rounds = input(); rounds > 0; rounds--) {
        if (rounds % 7 < 4 || !s) s = cons(rounds, s);
        else {
            h = h * 3 + s->i;
            s = s->rest;
        }
    }
    printf("%d\n", h);
}
