#include "numbers.h"

static int escape(float cx, float cy) {
    float x = 0, y = 0;
    int steps = 0;
    for (; steps < 255 && x * x + y * y <= 4; steps++) {
        float next = x * x - y * y + cx;
        y = 2 * x * y + cy;
        x = next;
    }
    return steps;
}

int main(void) {
    int side = input(), total = 0;
    for (int row = 0; row < side; row++)
        for (int column = 0; column < side; column++)
            total += escape(3.0f * column / side - 2, 2.0f * row / side - 1);
    printf("%d\n", total);
}
