#include "flat.h"

int main(void) {
    int n = input(), h = 0;
    for (int rounds = input(); rounds > 0; rounds--)
        for (int i = 0; i < n - rounds + 1; i++) {
            int x = rounds + i;
            h += x % 3 == 0 ? x * x : 0;
        }
    printf("%d\n", h);
}
