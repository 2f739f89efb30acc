/* Passes over bitsets, compiled once for each instruction set and chosen at run time.
 *
 * A bitset starts on a 64-byte edge and is a whole number of GF_BLOCK words long.
 */
#ifndef GF_BITSETS_H
#define GF_BITSETS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define GF_BLOCK 8

/* The rows in cut & within & ~outside. */
typedef struct {
    const uint64_t *cut, *within, *outside;
} gf_term;

typedef struct {
    const char *name;
    /* The first block, from `start` on, with a row of some term; `words` if there is none. */
    ptrdiff_t (*find)(const gf_term *terms, int n, ptrdiff_t start, ptrdiff_t words);
    /* The rows of `mask` that are in some term. */
    int64_t (*count)(const uint64_t *mask, const gf_term *terms, int n, ptrdiff_t words);
    /* The rows in both sets. */
    int64_t (*common)(const uint64_t *a, const uint64_t *b, ptrdiff_t words);
    /* Write top + 1 sets: the answers above zero, then the rows at or above each grade. */
    void (*pack)(const uint8_t *grades, ptrdiff_t rows, int top, uint64_t *sets, ptrdiff_t words);
} gf_path;

static inline uint64_t gf_portable_popcount(uint64_t x) {
    x -= (x >> 1) & 0x5555555555555555ULL;
    x = (x & 0x3333333333333333ULL) + ((x >> 2) & 0x3333333333333333ULL);
    return (((x + (x >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56;
}

static inline uint64_t gf_portable_at_least(const uint8_t *grades, int grade) {
    uint64_t rows = 0;
    for (int i = 0; i < 64; i++) rows |= (uint64_t)(grades[i] >= grade) << i;
    return rows;
}

#define PATH portable
#define TARGET
#define POPCOUNT(x) gf_portable_popcount(x)
#define AT_LEAST(p, g) gf_portable_at_least(p, g)
#include "bitset_passes.h"

/* List the paths that this processor can run, the fastest first; return their number. */
static int gf_paths(const gf_path **paths) {
    int n = 0;
    paths[n++] = &gf_portable;
    return n;
}

#endif
