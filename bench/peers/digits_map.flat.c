#include "flat.h"
#include "mapped.h"

int main(void) {
    int length = input(), *values = random_array(length), *results = array(length), h = 0;
    for (int rounds = input(); rounds > 0; rounds--) {
        for (int i = 0; i < length; i++) results[i] = digit_sum(values[i]);
        h += hash(results, length);
        values[0] = rounds;
    }
    printf("%d\n", h);
}
