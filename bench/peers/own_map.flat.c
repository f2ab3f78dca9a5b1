#include "flat.h"

int main(void) {
    int length = input(), *values = random_array(length);
    for (int rounds = input(); rounds > 0; rounds--) {
        for (int i = 0; i < length; i++) values[i] = values[i] * (2 * rounds + 1) + 1;
        END_OF_ROUND();
    }
    printf("%d\n", hash(values, length));
}
