/* Input, and the programs' random numbers. */
#include <stdio.h>
#include <stdlib.h>

static inline int input(void) {
    int value;
    if (scanf("%d", &value) != 1) exit(70);
    return value;
}

static inline int next_random(void) {
    static int seed;
    seed = seed * 1103515245 + 12345;
    return abs(seed / 32768);
}
