#include "flat.h"

int main(void) {
    int length = input(), *values = random_array(length), h = 0;
    for (int rounds = input(); rounds > 0; rounds--) h += values[next_random() % length];
    printf("%d\n", h);
}
