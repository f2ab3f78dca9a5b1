#include "flat.h"

int main(void) {
    int length = input(), *a = random_array(length), *b = random_array(length + 5), h = 0;
    for (int rounds = input(); rounds > 0; rounds--) {
        a[0] = rounds;
        for (int i = 0; i < length; i++) h += a[i] * b[i];
    }
    printf("%d\n", h);
}
