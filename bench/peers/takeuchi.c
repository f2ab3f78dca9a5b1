#include "numbers.h"

static int tak(int x, int y, int z) {
    return y >= x ? z : tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y));
}

int main(void) {
    int n = input();
    printf("%d\n", tak(3 * n, 2 * n, n));
}
