#include "flat.h"

static int total, chosen[64];

static void choose(int n, int count) {
    if (n == 0) {
        if (count && chosen[count - 1] == 3) for (int i = 0; i < count; i++) total += chosen[i];
        return;
    }
    choose(n - 1, count);
    chosen[count] = n;
    choose(n - 1, count + 1);
}

int main(void) {
    int n = input();
    for (int rounds = input(); rounds > 0; rounds--) choose(n, 0);
    printf("%d\n", total);
}
