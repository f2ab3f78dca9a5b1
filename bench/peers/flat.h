/* The limit for map and filter: one flat, aligned array with the first element first. */
#include "numbers.h"

static inline int *array(int length) { return aligned_alloc(64, (length / 16 + 2) * 64L); }

static inline int *random_array(int length) {
    int *values = array(length);
    while (length-- > 0) values[length] = next_random();
    return values;
}

static inline int hash(const int *values, int length) {
    int h = 0;
    for (int i = 0; i < length; i++) h = h * 31 + values[i];
    return h;
}

/* One pass over the array each round, as the programs ask. */
#define END_OF_ROUND() __asm__ volatile("" ::: "memory")
