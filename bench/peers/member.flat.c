#include "flat.h"

/* gcc vectorises no loop with an early exit, so search a block at a time. */
enum { BLOCK = 128 };

static int member(int x, const int *values, int length) {
    int start = 0, found = 0;
    for (; !found && start + BLOCK <= length; start += BLOCK)
        for (int i = 0; i < BLOCK; i++) found |= (values + start)[i] == x;
    for (; !found && start < length; start++) found = values[start] == x;
    return found;
}

int main(void) {
    int length = input(), *values = random_array(length), h = 0;
    for (int rounds = input(); rounds > 0; rounds--) h += member(next_random(), values, length);
    printf("%d\n", h);
}
