#include "numbers.h"

static int composite[200000];

int main(void) {
    int n = input(), count = 0;
    for (int rounds = input(); rounds > 0; rounds--) {
        for (int i = 0; i < n; i++) composite[i] = 0;
        for (int i = 2; i < n; i++)
            if (!composite[i]) {
                count++;
                for (int j = i + i; j < n; j += i) composite[j] = 1;
            }
    }
    printf("%d\n", count);
}
