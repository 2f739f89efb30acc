/* Hold each bitset path to the portable one. It needs no Python, so it can be cross-compiled
 * and run under an emulator; doc/development.md has the command. */
#include <stdio.h>
#include <stdlib.h>

#include "bitsets.h"

enum { WORDS = 1040, TOP = 4, WIDTH = 8 };
static _Alignas(64) uint64_t sets[2][3][(TOP + 1) * WORDS];
static uint8_t grades[3][64 * WORDS];

static void results(const gf_path *path, uint64_t (*s)[(TOP + 1) * WORDS], int rows, int64_t *out) {
    uint64_t *at_least[TOP + 1];
    memset(s, 0, sizeof(sets[0]));
    for (int j = 0; j < 3; j++) path->pack(grades[j], rows, TOP, s[j], WORDS);
    for (int g = 0; g <= TOP; g++) at_least[g] = s[2] + g * WORDS;
    gf_term terms[2] = {{s[0] + WORDS, s[1] + 2 * WORDS, s[2] + 3 * WORDS},
                        {s[0] + 4 * WORDS, s[1] + WORDS, s[2] + 4 * WORDS}};
    out[0] = path->count(s[2], terms, 2, 0, WORDS);
    out[1] = path->weigh(s[0], 3, WORDS, s[1] + 2 * WORDS, 0, WORDS);
    out[2] = path->least(s[0] + 4 * WORDS, s[1] + 4 * WORDS, at_least, 0, TOP, 0, WORDS);
    out[3] = (int64_t)path->find(grades[0] + rows % 61, rows % (TOP + 1));
}

/* The sets of one table stand for items, and those of another, read in parts, for rows. */
static int64_t tallies(const gf_path *path, uint64_t (*s)[(TOP + 1) * WORDS], int count) {
    int32_t places[300 + GF_GROUP];
    uint64_t *items = s[0] + 2 * WORDS, *picked = s[0], *digits = s[0] + 3 * WORDS;
    int64_t totals[64 * WIDTH] = {0}, sum;
    gf_term term = {s[1] + 4 * WORDS, s[2] + 4 * WORDS, s[1]};
    gf_down down = {picked, s[2], GF_BLOCK, GF_BLOCK, 4 * GF_BLOCK};
    gf_across across = {places, s[1] + 4 * WORDS, count};
    for (int i = 0; i < count + GF_GROUP; i++) places[i] = i < count ? (1 + i % 99) * WIDTH : 0;
    memset(s[1] + 4 * WORDS, 0, 8 * WIDTH);
    memset(digits, 0, 8 * WIDTH * 16);
    sum = path->pick(picked, s[2] + WORDS, term, 0, WORDS);
    path->count_across(items, WIDTH, &across, digits);
    sum += 3 * path->clear_across(s[0] + WORDS, WIDTH, &across);
    across.sets = NULL;
    path->count_across(items, WIDTH, &across, digits);
    memcpy(picked, s[1] + 3 * WORDS, 8 * WORDS);
    sum += 5 * path->count_down(items, WIDTH, &down, totals);
    for (int j = 0; j < 64 * WIDTH; j++) sum += j * totals[j];
    memcpy(picked, s[1] + 4 * WORDS, 8 * WORDS);
    down.end = 2 * GF_BLOCK;
    sum += 7 * path->clear_down(items, WIDTH, &down);
    path->transpose(s[2]);
    return sum;
}

int main(void) {
    const gf_path *paths[8];
    for (int p = 0, n = gf_paths(paths); p < n - 1; p++) {
        for (int trial = 0; trial < 300; trial++) {
            int rows = 1 + rand() % (trial % 2 ? 64 * WORDS : 100);
            int listed = rand() % (trial % 3 ? 300 : 7);
            int64_t expected[5], found[5];
            for (int j = 0; j < 3; j++)
                for (int i = 0; i < rows; i++) grades[j][i] = rand() % 9 ? rand() % (TOP + 1) : 255;
            results(&gf_portable, sets[0], rows, expected);
            results(paths[p], sets[1], rows, found);
            expected[4] = tallies(&gf_portable, sets[0], listed);
            found[4] = tallies(paths[p], sets[1], listed);
            if (memcmp(sets[0], sets[1], sizeof(sets[0])) || memcmp(expected, found, sizeof(found)))
                return printf("%s differs on %d rows\n", paths[p]->name, rows), 1;
        }
        printf("%s agrees with portable\n", paths[p]->name);
    }
    return 0;
}
