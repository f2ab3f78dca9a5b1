#include "cells.h"

int main(void) {
    list source = random_list(input()), l = NULL;
    int total = 0;
    for (int rounds = input(); rounds > 0; rounds--) {
        float gain = 0.02f + rounds / 10000.0f;
        l = COLLECT(source, 1, f, at->i * gain - 1000.5f);
        l = COLLECT(l, at->f > 250 || at->f < -250, f, at->f);
        l = COLLECT(l, 1, i, at->f / 16);
        if (l) total += l->i;
    }
    printf("%d\n", total + hash(l));
}
