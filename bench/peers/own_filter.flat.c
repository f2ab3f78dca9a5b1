#include "flat.h"

int main(void) {
    int length = input(), *values = random_array(length), h = 0;
    for (int rounds = input(); rounds > 0; rounds--) {
        for (int i = 0; i < length; i++) h += values[i] > 32000 + rounds ? values[i] : 0;
        END_OF_ROUND();
    }
    printf("%d\n", h);
}
