#include "flat.h"
#include "mapped.h"

int main(void) {
    int n = input(), *primes = array(n);
    for (int rounds = input(); rounds > 0; rounds--) {
        int count = 0;
        for (int x = rounds; x <= n; x++) if (is_prime(x)) primes[count++] = x;
        printf("%d\n", hash(primes, count));
    }
}
