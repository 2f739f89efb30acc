/* The passes over bitsets that each instruction set provides.
 *
 * A bitset starts on a 64-byte edge. A pass runs over its words from `start` to `end`, which are
 * multiples of GF_BLOCK.
 */
#ifndef GF_PATH_H
#define GF_PATH_H

#include <stddef.h>
#include <stdint.h>

#define GF_BLOCK 8
/* Words of a set that stay in the nearest cache while other sets pass by. */
#define GF_STRETCH 1024

/* The rows in cut & within & ~outside. */
typedef struct {
    const uint64_t *cut, *within, *outside;
} gf_term;

typedef struct {
    const char *name;
    int wide; /* whether functions marked GF_WIDE may run */
    /* The least grade, kept within `low` to `high`, of the rows in both `cut` and `within`;
     * at_least[g] holds the rows with grade g or more. */
    int (*least)(const uint64_t *cut, const uint64_t *within, uint64_t **at_least, int low,
                 int high, ptrdiff_t start, ptrdiff_t end);
    /* The rows of `mask` that are in some term. */
    int64_t (*count)(const uint64_t *mask, const gf_term *terms, int n, ptrdiff_t start,
                     ptrdiff_t end);
    /* The sum, over the rows of `mask`, of numbers whose binary digits are sets `words` apart. */
    int64_t (*weigh)(const uint64_t *digits, int n, ptrdiff_t words, const uint64_t *mask,
                     ptrdiff_t start, ptrdiff_t end);
    /* Write top + 1 sets: the answers above zero, then the rows at or above each grade. */
    void (*pack)(const uint8_t *grades, ptrdiff_t rows, int top, uint64_t *sets, ptrdiff_t words);
} gf_path;

#endif
