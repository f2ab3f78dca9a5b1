#include "cells.h"

static int size;

static int safe(int column, list placed) {
    for (int distance = 1; placed; placed = placed->rest, distance++)
        if (placed->i == column || placed->i == column + distance || placed->i == column - distance)
            return 0;
    return 1;
}

static int solutions(int row, list placed) {
    if (row == size) return 1;
    int count = 0;
    for (int column = 0; column < size; column++)
        if (safe(column, placed)) count += solutions(row + 1, cons(column, placed));
    return count;
}

int main(void) {
    size = input();
    printf("%d\n", solutions(0, NULL));
}
