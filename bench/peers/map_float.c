#include "cells.h"

static float scale;

static float curve(float x) {
    x *= scale;
    return ((0.25f * x - 1.5f) * x + 2.0f) * x - 0.125f;
}

int main(void) {
    list source = random_list(input()), l = NULL;
    float total = 0;
    for (int rounds = input(); rounds > 0; rounds--) {
        scale = 0.00001f + rounds * 0.00000001f;
        l = COLLECT(source, 1, f, curve(at->i));
        total = total + l->f + l->rest->f;
    }
    for (; l; l = l->rest) total += l->f;
    printf("%g\n", total);
}
