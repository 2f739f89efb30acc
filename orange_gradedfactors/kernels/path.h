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

/* Rows that are read across the items at a time. */
#define GF_GROUP 8
/* Squares of 64 x 64 bits that are transposed at a time. */
#define GF_SQUARES 4

/* Some rows, to be held against each item's own set of rows. */
typedef struct {
    const uint64_t *rows;
    const uint64_t *sets; /* item j's is `j * stride` words on */
    ptrdiff_t stride, start, end;
} gf_down;

/* The same, read the other way: as each row's own set of items. */
typedef struct {
    const int32_t *rows;  /* where in `sets`; filled up to whole groups with an empty set's place */
    const uint64_t *sets; /* or none, if each row's set has all the items */
    int count;
} gf_across;

typedef struct {
    const char *name;
    int wide; /* whether functions marked GF_WIDE may run */
    int lanes; /* words that it works on at a time; a set of items is a multiple of them wide */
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
    /* A bit for each of 64 bytes that is `code`, which is below 255. */
    uint64_t (*find)(const uint8_t *bytes, int code);
    /* Word i of square s is at i * GF_SQUARES + s. */
    void (*transpose)(uint64_t *squares);
    /* Write the members of `mask` that are in the term, and count them. */
    int (*pick)(uint64_t *out, const uint64_t *mask, gf_term term, ptrdiff_t start, ptrdiff_t end);
    /* Take out the items that have one of the rows; return how many are left. */
    int (*clear_down)(uint64_t *items, int width, const gf_down *down);
    int (*clear_across)(uint64_t *items, int width, const gf_across *across);
    /* For each item, add how many of the rows it has: to its total, or to a number whose binary
     * digits are sets of items. The first returns the sum of what it added. */
    int64_t (*count_down)(const uint64_t *items, int width, const gf_down *down, int64_t *totals);
    void (*count_across)(const uint64_t *items, int width, const gf_across *across,
                         uint64_t *digits);
} gf_path;

#endif
