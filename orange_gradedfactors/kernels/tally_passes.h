/* The passes of one gf_path that hold a set of rows against many items at once. They are part of
 * bitset_passes.h, and use its definitions. */

/* The statement that follows runs with j as each of the items. */
#define EACH_ITEM(j, items, width)                                        \
    for (int part_ = 0, j; part_ < (width); part_++)                      \
        for (uint64_t left_ = (items)[part_];                             \
             left_ && (j = 64 * part_ + gf_lowest_bit(left_), 1); left_ &= left_ - 1)

/* Add a and b to the binary digit `sum`. */
#define ADD_DIGITS(sum, carry, a, b)                  \
    do {                                              \
        VEC a_ = (a), b_ = (b), odd_ = XOR(a_, b_);   \
        carry = OR(AND(a_, b_), AND(odd_, sum));      \
        sum = XOR(odd_, sum);                         \
    } while (0)

TARGET static int JOIN(PATH, _pick)(uint64_t *out, const uint64_t *mask, gf_term term,
                                    ptrdiff_t start, ptrdiff_t end) {
    VEC total = ZERO;
    for (ptrdiff_t w = start; w < end; w += LANES) {
        VEC rows = AND(TERM(term, w), LOAD(mask + w));
        STORE(out + w, rows);
        total = ADD(total, POPCOUNT(rows));
    }
    return (int)SUM(total);
}

TARGET static int JOIN(PATH, _clear_down)(uint64_t *items, int width, const gf_down *view) {
    const gf_down down = *view;
    int left = 0;
    EACH_ITEM(j, items, width) {
        const uint64_t *set = down.sets + j * down.stride;
        ptrdiff_t w = down.start;
        for (; w < down.end; w += GF_BLOCK) {
            VEC both = ZERO;
            for (int i = 0; i < GF_BLOCK; i += LANES)
                both = OR(both, AND(LOAD(down.rows + w + i), LOAD(set + w + i)));
            if (ANY(both)) break;
        }
        items[j / 64] ^= (uint64_t)(w < down.end) << j % 64;
        left += w >= down.end;
    }
    return left;
}

TARGET static int64_t JOIN(PATH, _count_down)(const uint64_t *items, int width, const gf_down *view,
                                              int64_t *totals) {
    const gf_down down = *view;
    int64_t sum = 0;
    EACH_ITEM(j, items, width) {
        const uint64_t *set = down.sets + j * down.stride;
        VEC ones = ZERO, twos, total = ZERO;
        for (ptrdiff_t w = down.start; w < down.end; w += 2 * LANES) {
            VEC next = 2 * LANES <= GF_BLOCK || w + LANES < down.end
                           ? AND(LOAD(down.rows + w + LANES), LOAD(set + w + LANES))
                           : ZERO;
            ADD_DIGITS(ones, twos, AND(LOAD(down.rows + w), LOAD(set + w)), next);
            total = ADD(total, POPCOUNT(twos));
        }
        int64_t count = (int64_t)SUM(ADD(ADD(total, total), POPCOUNT(ones)));
        totals[j] += count;
        sum += count;
    }
    return sum;
}

TARGET static int JOIN(PATH, _clear_across)(uint64_t *items, int width, const gf_across *view) {
    const gf_across across = *view;
    VEC total = ZERO;
    for (int part = 0; part < width; part += LANES) {
        VEC left = LOAD(items + part);
        for (int r = 0; r < across.count && ANY(left); r += GF_GROUP) {
            VEC gone = ZERO;
            for (int i = 0; i < GF_GROUP; i++)
                gone = OR(gone, LOAD(across.sets + part + across.rows[r + i]));
            left = WITHOUT(left, gone);
        }
        STORE(items + part, left);
        total = ADD(total, POPCOUNT(left));
    }
    return (int)SUM(total);
}

/* Add a number of `n` binary digits, in the lanes of `mask`, to that whose digits are `apart`. */
TARGET static inline void JOIN(PATH, _carry_over)(const VEC *number, int n, VEC mask,
                                                  uint64_t *digits, int apart) {
    VEC carry = ZERO;
    for (int d = 0; d < n; d++, digits += apart) {
        VEC digit = LOAD(digits);
        ADD_DIGITS(digit, carry, AND(number[d], mask), carry);
        STORE(digits, digit);
    }
    for (; ANY(carry); digits += apart) {
        VEC digit = LOAD(digits);
        STORE(digits, XOR(digit, carry));
        carry = AND(digit, carry);
    }
}

/* Harley and Seal's count: eight sets pass through a tree of adders. */
TARGET static void JOIN(PATH, _count_across)(const uint64_t *items, int width,
                                             const gf_across *view, uint64_t *digits) {
    enum { DIGITS = 8, ROUND = (1 << DIGITS) - GF_GROUP };
    const gf_across across = *view;
    for (int part = 0; part < width; part += LANES) {
        VEC mask = LOAD(items + part);
        if (!ANY(mask)) continue;
        for (int first = 0; first < across.count; first += ROUND) {
            int n = 0, count = across.count - first < ROUND ? across.count - first : ROUND;
            VEC sum[DIGITS], twos[2], fours[2], carry;
            for (int d = 0; d < DIGITS; d++) sum[d] = !across.sets && count >> d & 1 ? mask : ZERO;
            for (int r = first; across.sets && r < first + count; r += GF_GROUP) {
                const uint64_t *sets = across.sets + part;
                for (int half = 0; half < 2; half++) {
                    const int32_t *rows = across.rows + r + 4 * half;
                    ADD_DIGITS(sum[0], twos[0], LOAD(sets + rows[0]), LOAD(sets + rows[1]));
                    ADD_DIGITS(sum[0], twos[1], LOAD(sets + rows[2]), LOAD(sets + rows[3]));
                    ADD_DIGITS(sum[1], fours[half], twos[0], twos[1]);
                }
                ADD_DIGITS(sum[2], carry, fours[0], fours[1]);
                for (int d = 3; d < DIGITS; d++) ADD_DIGITS(sum[d], carry, carry, ZERO);
            }
            while (count >> n) n++;
            JOIN(PATH, _carry_over)(sum, n, mask, digits + part, width);
        }
    }
}

#undef EACH_ITEM
#undef ADD_DIGITS
