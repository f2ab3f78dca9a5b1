#include "cells.h"

static list reverse(list l) {
    list out = NULL;
    for (; l; l = l->rest) out = cons(l->i + 1, out);
    return out;
}

int main(void) {
    list l = random_list(input());
    for (int rounds = input(); rounds > 0; rounds--) l = reverse(l);
    printf("%d\n", hash(l));
}
