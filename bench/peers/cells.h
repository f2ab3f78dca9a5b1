/* Lists as a C programmer would first write them, given the cheapest allocator there is:
   one cell for each element, cut from a single mapping and never freed. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

typedef struct node {
    union { int i; float f; };
    struct node *rest;
} *list;

static list unused;

__attribute__((constructor)) static void reserve(void) {
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    unused = mmap(NULL, 8L << 30, PROT_READ | PROT_WRITE, flags, -1, 0);
    if (unused == MAP_FAILED) abort();
}

static inline list cons(int value, list rest) {
    unused->i = value;
    unused->rest = rest;
    return unused++;
}

/* A new list with FIELD = VALUE for each cell `at` of SOURCE where KEEP holds. */
#define COLLECT(SOURCE, KEEP, FIELD, VALUE) ({ \
    list first, *last = &first; \
    for (list at = (SOURCE); at; at = at->rest) \
        if (KEEP) { unused->FIELD = (VALUE); *last = unused; last = &unused++->rest; } \
    *last = NULL; \
    first; })
#define MAP(f, source) COLLECT(source, 1, i, f(at->i))
#define FILTER(f, source) COLLECT(source, f(at->i), i, at->i)

#include "numbers.h"

static inline list random_list(int length) {
    list l = NULL;
    while (length-- > 0) l = cons(next_random(), l);
    return l;
}

static inline int hash(list l) {
    int h = 0;
    for (; l; l = l->rest) h = h * 31 + l->i;
    return h;
}

static inline int sum(list l) {
    int total = 0;
    for (; l; l = l->rest) total += l->i;
    return total;
}

static inline list range(int from, int to) {
    list l = NULL;
    for (; to >= from; to--) l = cons(to, l);
    return l;
}
