#include "numbers.h"

static void multiply(int n, float a[n][n], float b[n][n], float c[n][n]) {
    for (int i = 0; i < n; i++)
        for (int k = 0; k < n; k++) {
            float x = a[i][k];
            for (int j = 0; j < n; j++) c[i][j] += x * b[k][j];
        }
}

int main(void) {
    int n = input(), rounds = input();
    float (*a)[n] = calloc(n, sizeof *a), (*b)[n] = calloc(n, sizeof *b), (*c)[n] = calloc(n, sizeof *c);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            a[i][j] = (i + j) % 7 - 3;
            b[i][j] = i * j % 5 - 2;
        }
    while (rounds-- > 0) multiply(n, a, b, c);
    float trace = 0;
    for (int i = 0; i < n; i++) trace = trace + c[i][i] + c[i][n - 1 - i];
    printf("%g\n", trace);
}
