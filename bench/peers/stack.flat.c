#include "flat.h"

int main(void) {
    int n = input(), rounds = input(), *stack = array(n + rounds), count = 0, h = 0;
    for (; n > 0; n--) stack[count++] = n;
    for (; rounds > 0; rounds--) {
        if (rounds % 7 < 4 || !count) stack[count++] = rounds;
        else h = h * 3 + stack[--count];
    }
    printf("%d\n", h);
}
