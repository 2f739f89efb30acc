/* The passes of one gf_path. bitsets.h includes this once a path, having defined:
 *   PATH, TARGET          its name and its function attribute
 *   POPCOUNT(v)           the bits set in each 64-bit lane
 *   AT_LEAST(p, g)        a bit for each of 64 bytes that is g or more
 *   VEC and the operations below, unless it works on single words
 */
#ifndef VEC
#define VEC uint64_t
#define ZERO 0
#define LOAD(p) (*(p))
#define AND(a, b) ((a) & (b))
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

TARGET static ptrdiff_t JOIN(PATH, _find)(const gf_term *terms, int n, ptrdiff_t start,
                                          ptrdiff_t words) {
    for (ptrdiff_t w = start; w < words; w += GF_BLOCK) {
        VEC rows = ZERO;
        for (int t = 0; t < n; t++)
            for (int i = 0; i < GF_BLOCK; i += LANES) rows = OR(rows, TERM(terms[t], w + i));
        if (ANY(rows)) return w;
    }
    return words;
}

TARGET static int64_t JOIN(PATH, _count)(const uint64_t *mask, const gf_term *terms, int n,
                                         ptrdiff_t words) {
    VEC total = ZERO;
    for (ptrdiff_t w = 0; w < words; w += GF_BLOCK) {
        VEC rows[GF_BLOCK / LANES];
        for (int i = 0; i < GF_BLOCK / LANES; i++) rows[i] = TERM(terms[0], w + i * LANES);
        for (int t = 1; t < n; t++)
            for (int i = 0; i < GF_BLOCK / LANES; i++)
                rows[i] = OR(rows[i], TERM(terms[t], w + i * LANES));
        for (int i = 0; i < GF_BLOCK / LANES; i++)
            total = ADD(total, POPCOUNT(AND(rows[i], LOAD(mask + w + i * LANES))));
    }
    return (int64_t)SUM(total);
}

TARGET static int64_t JOIN(PATH, _common)(const uint64_t *a, const uint64_t *b, ptrdiff_t words) {
    VEC total = ZERO;
    for (ptrdiff_t w = 0; w < words; w += GF_BLOCK)
        for (int i = 0; i < GF_BLOCK; i += LANES)
            total = ADD(total, POPCOUNT(AND(LOAD(a + w + i), LOAD(b + w + i))));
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

static const gf_path JOIN(PATH, ) = {
    QUOTE(PATH), JOIN(PATH, _find), JOIN(PATH, _count), JOIN(PATH, _common), JOIN(PATH, _pack),
};

#undef PATH
#undef TARGET
#undef POPCOUNT
#undef AT_LEAST
#undef VEC
#undef ZERO
#undef LOAD
#undef AND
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
