/* Hold each bitset path to the portable one. It needs no Python, so it can be cross-compiled
 * and run under an emulator; doc/development.md has the command. */
#include <stdio.h>
#include <stdlib.h>

#include "bitsets.h"

enum { WORDS = 1040, TOP = 4 };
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
}

int main(void) {
    const gf_path *paths[8];
    for (int p = 0, n = gf_paths(paths); p < n - 1; p++) {
        for (int trial = 0; trial < 300; trial++) {
            int rows = 1 + rand() % (trial % 2 ? 64 * WORDS : 100);
            int64_t expected[3], found[3];
            for (int j = 0; j < 3; j++)
                for (int i = 0; i < rows; i++) grades[j][i] = rand() % 9 ? rand() % (TOP + 1) : 255;
            results(&gf_portable, sets[0], rows, expected);
            results(paths[p], sets[1], rows, found);
            if (memcmp(sets[0], sets[1], sizeof(sets[0])) || memcmp(expected, found, sizeof(found)))
                return printf("%s differs on %d rows\n", paths[p]->name, rows), 1;
        }
        printf("%s agrees with portable\n", paths[p]->name);
    }
    return 0;
}
