/* The passes of one gf_path. bitsets.h includes this once a path, having defined:
 *   PATH, WIDE, TARGET    its name, its `wide` and its function attribute
 *   POPCOUNT(v)           the bits set in each 64-bit lane
 *   AT_LEAST(p, g)        a bit for each of 64 bytes that is g or more
 *   VEC and the operations below, unless it works on single words
 */
#ifndef VEC
#define VEC uint64_t
#define ZERO 0
#define LOAD(p) (*(p))
#define STORE(p, v) (*(p) = (v))
#define AND(a, b) ((a) & (b))
#define XOR(a, b) ((a) ^ (b))
#define OR(a, b) ((a) | (b))
#define WITHOUT(a, b) ((a) & ~(b))
#define ADD(a, b) ((a) + (b))
#define ANY(v) ((v) != 0)
#define SUM(v) (v)
#endif

#define LANES ((int)(sizeof(VEC) / 8))
#define JOIN_(path, name) gf_##path##name
#define JOIN(path, name) JOIN_(path, name)
#define QUOTE_(path) #path
#define QUOTE(path) QUOTE_(path)
#define TERM(t, w) \
    WITHOUT(AND(LOAD((t).cut + (w)), LOAD((t).within + (w))), LOAD((t).outside + (w)))

TARGET static int JOIN(PATH, _least)(const uint64_t *cut, const uint64_t *within,
                                     uint64_t **at_least, int low, int high, ptrdiff_t start,
                                     ptrdiff_t end) {
    for (; low < high; low++) {
        gf_term below = {cut, within, at_least[low + 1]};
        for (ptrdiff_t w = start; w < end; w += GF_BLOCK) {
            VEC rows = ZERO;
            for (int i = 0; i < GF_BLOCK; i += LANES) rows = OR(rows, TERM(below, w + i));
            if (ANY(rows)) return low;
        }
    }
    return high;
}

TARGET static int64_t JOIN(PATH, _count)(const uint64_t *mask, const gf_term *terms, int n,
                                         ptrdiff_t start, ptrdiff_t end) {
    VEC total = ZERO;
    for (ptrdiff_t w = start; w < end; w += GF_BLOCK) {
        VEC rows[GF_BLOCK / LANES];
        if (end > GF_STRETCH) { /* long sets come from beyond the nearer caches */
            gf_prefetch(mask + w, 1024);
            for (int t = 0; t < n; t++) gf_prefetch(terms[t].outside + w, 1024);
        }
        for (int i = 0; i < GF_BLOCK / LANES; i++) rows[i] = TERM(terms[0], w + i * LANES);
        for (int t = 1; t < n; t++)
            for (int i = 0; i < GF_BLOCK / LANES; i++)
                rows[i] = OR(rows[i], TERM(terms[t], w + i * LANES));
        for (int i = 0; i < GF_BLOCK / LANES; i++)
            total = ADD(total, POPCOUNT(AND(rows[i], LOAD(mask + w + i * LANES))));
    }
    return (int64_t)SUM(total);
}

TARGET static int64_t JOIN(PATH, _weigh)(const uint64_t *digits, int n, ptrdiff_t words,
                                         const uint64_t *mask, ptrdiff_t start, ptrdiff_t end) {
    VEC total = ZERO;
    for (ptrdiff_t from = start; from < end; from += GF_STRETCH) {
        ptrdiff_t to = from + GF_STRETCH < end ? from + GF_STRETCH : end;
        VEC sum = ZERO;
        for (int d = n - 1; d >= 0; d--) {
            const uint64_t *digit = digits + d * words;
            sum = ADD(sum, sum);
            for (ptrdiff_t w = from; w < to; w += GF_BLOCK)
                for (int i = 0; i < GF_BLOCK; i += LANES)
                    sum = ADD(sum, POPCOUNT(AND(LOAD(digit + w + i), LOAD(mask + w + i))));
        }
        total = ADD(total, sum);
    }
    return (int64_t)SUM(total);
}

TARGET static void JOIN(PATH, _pack)(const uint8_t *grades, ptrdiff_t rows, int top,
                                     uint64_t *sets, ptrdiff_t words) {
    uint8_t tail[64] = {0};
    memcpy(tail, grades + rows / 64 * 64, rows % 64);
    for (ptrdiff_t w = 0; w * 64 < rows; w++) {
        const uint8_t *some = w < rows / 64 ? grades + w * 64 : tail;
        for (int g = 1; g <= top; g++) sets[g * words + w] = AT_LEAST(some, g);
        sets[w] = sets[words + w] & ~AT_LEAST(some, 255);
    }
}

TARGET static uint64_t JOIN(PATH, _find)(const uint8_t *bytes, int code) {
    return AT_LEAST(bytes, code) & ~AT_LEAST(bytes, code + 1);
}

/* In each block of 2 * apart words, swap two of the four quarters. */
TARGET static inline void JOIN(PATH, _swap_quarters)(uint64_t *squares, int apart, uint64_t mask) {
    int half = apart * GF_SQUARES;
    for (uint64_t *block = squares; block < squares + 64 * GF_SQUARES; block += 2 * half)
        for (int i = 0; i < half; i++) {
            uint64_t moved = (block[i] >> apart ^ block[half + i]) & mask;
            block[i] ^= moved << apart;
            block[half + i] ^= moved;
        }
}

TARGET static void JOIN(PATH, _transpose)(uint64_t *squares) {
    JOIN(PATH, _swap_quarters)(squares, 32, 0x00000000FFFFFFFFULL);
    JOIN(PATH, _swap_quarters)(squares, 16, 0x0000FFFF0000FFFFULL);
    JOIN(PATH, _swap_quarters)(squares, 8, 0x00FF00FF00FF00FFULL);
    JOIN(PATH, _swap_quarters)(squares, 4, 0x0F0F0F0F0F0F0F0FULL);
    JOIN(PATH, _swap_quarters)(squares, 2, 0x3333333333333333ULL);
    JOIN(PATH, _swap_quarters)(squares, 1, 0x5555555555555555ULL);
}

#include "tally_passes.h"

static const gf_path JOIN(PATH, ) = {
    QUOTE(PATH), WIDE, LANES,
    JOIN(PATH, _least), JOIN(PATH, _count), JOIN(PATH, _weigh), JOIN(PATH, _pack),
    JOIN(PATH, _find), JOIN(PATH, _transpose), JOIN(PATH, _pick), JOIN(PATH, _clear_down),
    JOIN(PATH, _clear_across), JOIN(PATH, _count_down), JOIN(PATH, _count_across),
};

#undef PATH
#undef WIDE
#undef TARGET
#undef POPCOUNT
#undef AT_LEAST
#undef VEC
#undef ZERO
#undef LOAD
#undef STORE
#undef AND
#undef XOR
#undef OR
#undef WITHOUT
#undef ADD
#undef ANY
#undef SUM
#undef LANES
#undef JOIN_
#undef JOIN
#undef QUOTE_
#undef QUOTE
#undef TERM
