#include "cells.h"

static int pivot;

static int less(int x) { return x < pivot; }
static int others(int x) { return x >= pivot; }

static list sort_onto(list l, list sorted) {
    if (!l) return sorted;
    int middle = pivot = l->i;
    list low = FILTER(less, l->rest), high = FILTER(others, l->rest);
    return sort_onto(low, cons(middle, sort_onto(high, sorted)));
}

static list sort(list l) { return sort_onto(l, NULL); }

int main(void) {
    int length = input(), total = 0;
    for (int rounds = input(); rounds > 0; rounds--) total += hash(sort(random_list(length)));
    printf("%d\n", total);
}
