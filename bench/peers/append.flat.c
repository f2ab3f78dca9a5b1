#include "flat.h"

int main(void) {
    int length = input(), rounds = input(), *values = array(length);
    for (int i = 0; i < length; i++) values[i] = (length - i) * rounds;
    printf("%d\n", hash(values, length));
}
