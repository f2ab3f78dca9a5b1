/* Functions with a loop, which the programs map over cells and over a flat array. */

static inline int is_prime(int n) {
    if (n < 2) return 0;
    for (int d = 2; d * d <= n; d++) if (n % d == 0) return 0;
    return 1;
}

static inline float root(float x) {
    float guess = x + 1;
#pragma GCC unroll 20
    for (int i = 0; i < 20; i++) guess = (guess + x / guess) / 2;
    return guess;
}

static inline int digit_sum(int n) { return n <= 0 ? 0 : n % 10 + digit_sum(n / 10); }
