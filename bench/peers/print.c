#include "numbers.h"

int main(void) {
    for (int i = 0, count = input(); i < count; i++) printf("%d ok\n", i * 7919);
}
