#include "flat.h"

int main(void) {
    int length = input(), *values = random_array(length);
    for (int rounds = input(); rounds > 0; rounds--) {
#pragma GCC unroll 4
        for (int i = 0; i < length; i++) values[i] = values[i] * 3 + values[i] / 8 + 1;
        END_OF_ROUND();
    }
    printf("%d\n", hash(values, length));
}
