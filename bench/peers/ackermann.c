#include "numbers.h"

static int ackermann(int m, int n) {
    if (m == 0) return n + 1;
    return ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1));
}

int main(void) {
    int n = input();
    printf("%d\n", ackermann(input() + 2, n));
}
