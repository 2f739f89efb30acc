"""Least absolute error, by exact updates of one factor's scores or loadings at a time.

With the other factors making `rest` of a cell, raising one factor's part in it from p - 1 to p
changes the error by 0 if rest >= p, else by -1 if the answer is at least p, else by +1. Summed
over a row's items, that prices every score at once, for many rows side by side.

Tables here have a multiple of ROWS_TOGETHER rows; unanswered rows pad them at no cost.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int8_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport abs
from libc.string cimport memcmp, memcpy, memset

import numpy as np

from .chance cimport random_below, random_bits
from .finite cimport Finite, Godel, Lukasiewicz, Nilpotent, most, table, times
from .paths cimport wide_void
from .tnorms cimport GODEL, LUKASIEWICZ, MISSING, NILPOTENT, TNorm

cdef enum:
    W = 128
    TIES = 2048  # the length of the table of random tie-breaks
    ROUNDS = 4  # of updates after each move
    SWEEPS = 30  # the most that scoring a row may take

ROWS_TOGETHER = W
ROUNDS_A_MOVE = ROUNDS


cdef inline void raise_to(
    Finite t, uint8_t* out, const uint8_t* floor, const uint8_t* scores, uint8_t b
) noexcept nogil:
    cdef uint8_t raised[W]
    cdef int i
    for i in range(W):
        raised[i] = most(floor[i], times(t, b, scores[i]))
    memcpy(out, raised, W)


cdef inline int error_with(
    Finite t, const uint8_t* answers, const uint8_t* rest, const uint8_t* scores, uint8_t b, int n
) noexcept nogil:
    cdef int i, total = 0
    for i in range(n):
        total += abs(<int>answers[i] - <int>most(rest[i], times(t, b, scores[i])))
    return total


@cython.final
cdef class Descent:
    """Works in place on `scores` and `loadings`.

    `error` is in grade steps, times 1000 * top. With `thrift`, each item's part of it is raised
    by so many thousandths for every full loading that the item has.
    """

    cdef TNorm norm
    cdef int top, m, k, n, thrift
    cdef const uint8_t[:, ::1] grades
    cdef uint8_t[:, ::1] scores, loadings, kept_scores, kept_loadings
    cdef uint8_t[:, :, ::1] later  # per item and factor, for W rows: what later factors make
    cdef uint8_t[:, ::1] made  # per item, for W rows: what earlier factors make
    cdef uint8_t[:, ::1] columns  # the same two for one item and all rows, and their maximum
    cdef int64_t[::1] errors, kept_errors  # per item
    cdef uint8_t ties[TIES + W]
    cdef int jump[128]  # per loading: the most that one grade of score adds to a cell
    cdef uint64_t random
    cdef bint changed
    cdef readonly int64_t error

    def __init__(self, TNorm norm, grades, scores, loadings, uint64_t seed=0, int thrift=0):
        cdef int i, b, c
        self.norm, self.top, self.random, self.thrift = norm, norm.top, seed, thrift
        self.grades, self.scores, self.loadings = grades, scores, loadings
        self.m, self.n = grades.shape
        self.k = len(loadings)
        self.kept_scores, self.kept_loadings = np.empty_like(scores), np.empty_like(loadings)
        self.later = np.empty((self.m, self.k, W), np.uint8)
        self.made = np.empty((self.m, W), np.uint8)
        self.columns = np.empty((self.k + 2, self.n), np.uint8)
        self.errors, self.kept_errors = np.zeros((2, self.m), np.int64)
        for i in range(TIES + W):
            self.ties[i] = random_bits(&self.random) & 7
        for b in range(1, self.top + 1):
            for c in range(self.top):
                self.jump[b] = max(self.jump[b], norm.times[b][c + 1] - norm.times[b][c])

    def descend(self, int rounds):
        """Update all scores, with ties broken at random, then all loadings; so many times."""
        with nogil:
            self.rounds(rounds)

    def explore(self, int moves):
        """After `descend`: upset the loadings and descend again, keeping what is no worse."""
        cdef int64_t before
        cdef int _
        with nogil:
            for _ in range(moves):
                before = self.error
                if before == 0:
                    break
                memcpy(&self.kept_scores[0, 0], &self.scores[0, 0], self.k * self.n)
                memcpy(&self.kept_loadings[0, 0], &self.loadings[0, 0], self.k * self.m)
                memcpy(&self.kept_errors[0], &self.errors[0], self.m * sizeof(int64_t))
                self.upset()
                self.rounds(ROUNDS - 2)
                if self.error <= before + before // 8:
                    self.rounds(2)
                if self.error > before:
                    self.error = before
                    memcpy(&self.scores[0, 0], &self.kept_scores[0, 0], self.k * self.n)
                    memcpy(&self.loadings[0, 0], &self.kept_loadings[0, 0], self.k * self.m)
                    memcpy(&self.errors[0], &self.kept_errors[0], self.m * sizeof(int64_t))

    def settle_scores(self, int[::1] row_errors):
        """Update the scores alone, to the highest on ties, until they rest. Nothing is random,
        and a row that rests stays so, so no row's scores depend on another row."""
        cdef int block, _, i, j
        cdef uint8_t answer
        with nogil:
            for block in range(self.n // W):
                for _ in range(SWEEPS):
                    if not self.sweep(block * W, False):
                        break
                memset(&row_errors[block * W], 0, W * sizeof(int))
                for j in range(self.m):
                    for i in range(W):
                        answer = self.grades[j, block * W + i]
                        row_errors[block * W + i] += (
                            abs(<int>answer - <int>self.made[j, i]) & -<int>(answer != MISSING)
                        )

    cdef void upset(self) noexcept nogil:
        cdef int i, j, f = random_below(&self.random, self.k), kind = random_below(&self.random, 8)
        cdef int one = random_below(&self.random, self.m)
        cdef int other = random_below(&self.random, self.m)
        cdef int item = one if self.errors[one] > self.errors[other] else other
        if kind < 3:  # start a factor anew from an item that fits badly
            memset(&self.loadings[f, 0], 0, self.m)
        if kind < 6:  # hand the item to that factor, or to an old one
            for i in range(self.k):
                self.loadings[i, item] = self.top if i == f else 0
        elif kind == 6:  # keep only the high loadings
            for i in range(self.k):
                for j in range(self.m):
                    self.loadings[i, j] *= 4 * self.loadings[i, j] >= 3 * self.top
        else:  # take half its items from a factor
            for j in range(self.m):
                self.loadings[f, j] *= random_below(&self.random, 2)

    cdef void rounds(self, int count) noexcept nogil:
        cdef int _, block
        for _ in range(count):
            for block in range(self.n // W):
                self.sweep(block * W, True)
            if self.norm.path.wide:
                relearn_wide(self)
            else:
                relearn(self)

    cdef bint sweep(self, int start, bint at_random) noexcept nogil:
        self.changed = False
        if self.norm.path.wide:
            rescore_wide(self, start, at_random)
        else:
            rescore(self, start, at_random)
        return self.changed

    cdef inline void best_scores(
        self, int f, int start, bint at_random, uint8_t* out
    ) noexcept nogil:
        cdef int8_t steps[101][W]  # per score: the error that it adds to the score below
        cdef int carried[101][W]  # the same, emptied from `steps` before those can overflow
        cdef int8_t rest[W]
        cdef int8_t reach[W]
        cdef int cost[W]
        cdef int best[W]
        cdef const uint8_t* ties
        cdef const uint8_t* made
        cdef const uint8_t* later
        cdef const uint8_t* answers
        cdef int i, j, b, c, price, load = 0, top = self.top
        cdef bint carrying = False
        cdef int8_t p
        memset(steps, 0, (top + 1) * W)
        for j in range(self.m):
            b = self.loadings[f, j]
            if b == 0:
                continue
            if load + self.jump[b] > 127:
                for c in range(top + 1):
                    for i in range(W):
                        carried[c][i] = steps[c][i] + (carried[c][i] if carrying else 0)
                memset(steps, 0, (top + 1) * W)
                load, carrying = 0, True
            load += self.jump[b]
            made, later, answers = &self.made[j, 0], &self.later[j, f, 0], &self.grades[j, start]
            for i in range(W):
                rest[i] = most(made[i], later[i])
                reach[i] = most(rest[i], answers[i] & 127)
            for p in range(1, b + 1):
                c = self.norm.implies[b][p - 1] + 1
                for i in range(W):
                    steps[c][i] += 2 * (reach[i] < p) - (rest[i] < p)
        for i in range(W):
            cost[i], best[i] = 0, 1 << 30
        for c in range(top + 1):
            if carrying:
                for i in range(W):
                    cost[i] += carried[c][i]
            ties = &self.ties[random_below(&self.random, TIES)]
            b = 7 if at_random else 0
            for i in range(W):
                cost[i] += steps[c][i]
                price = cost[i] * 1024 + (ties[i] & b) * 128 + (127 - c)
                best[i] = price if price < best[i] else best[i]
        for i in range(W):
            out[i] = 127 - (best[i] & 127)


cdef inline void update_scores(Descent self, Finite t, int start, bint at_random) noexcept nogil:
    """Give W rows the best score on each factor in turn."""
    cdef uint8_t fresh[W]
    cdef const uint8_t* answers
    cdef uint8_t* later
    cdef int f, i, j
    memset(&self.made[0, 0], 0, self.m * W)
    for j in range(self.m):
        later, answers = &self.later[j, self.k - 1, 0], &self.grades[j, start]
        for i in range(W):  # an unanswered cell counts as made in full
            fresh[i] = 127 & -<int>(answers[i] == MISSING)
        memcpy(later, fresh, W)
        for f in range(self.k - 1, 0, -1):
            raise_to(t, later - W, later, &self.scores[f, start], self.loadings[f, j])
            later -= W
    for f in range(self.k):
        self.best_scores(f, start, at_random, fresh)
        self.changed |= memcmp(fresh, &self.scores[f, start], W) != 0
        memcpy(&self.scores[f, start], fresh, W)
        for j in range(self.m):
            if self.loadings[f, j]:
                raise_to(t, &self.made[j, 0], &self.made[j, 0], fresh, self.loadings[f, j])


cdef inline void update_loadings(Descent self, Finite t, int j) noexcept nogil:
    """Give item j the best loading on each factor in turn; the lowest on ties."""
    cdef int f, b, i, block, away, choice = 0, load = 0, k = self.k, n = self.n
    cdef int64_t cost
    cdef const uint8_t* answers = &self.grades[j, 0]
    cdef uint8_t* made = &self.columns[k, 0]
    cdef uint8_t* rest = &self.columns[k + 1, 0]
    cdef uint8_t* later = &self.columns[k - 1, 0]
    memset(made, 0, n)
    for i in range(n):
        later[i] = -<int>(answers[i] == MISSING)
    for f in range(k - 1, 0, -1):
        for block in range(n // W):
            i = block * W
            raise_to(t, &self.columns[f - 1, i], &self.columns[f, i], &self.scores[f, i],
                     self.loadings[f, j])
    for f in range(k):
        load += self.loadings[f, j]
    for f in range(k):
        load -= self.loadings[f, j]
        later = &self.columns[f, 0]
        for i in range(n):
            rest[i] = most(made[i], later[i])
        self.errors[j] = INT64_MAX
        for b in range(self.top + 1):
            # A long chain is probed at its ends and at distances 1, 2, 4, ... from the loading.
            away = abs(b - self.loadings[f, j])
            if self.top > 10 and 0 < b < self.top and away & (away - 1):
                continue
            cost = error_with(t, answers, rest, &self.scores[f, 0], b, n)
            cost *= 1000 * self.top + self.thrift * (load + b)
            if cost < self.errors[j]:
                self.errors[j], choice = cost, b
        self.loadings[f, j] = choice
        load += choice
        for block in range(n // W if choice else 0):
            raise_to(t, made + block * W, made + block * W, &self.scores[f, block * W], choice)


cdef inline void rescore(Descent self, int start, bint at_random) noexcept nogil:
    if self.norm.kind == LUKASIEWICZ:
        update_scores(self, Lukasiewicz(self.top), start, at_random)
    elif self.norm.kind == GODEL:
        update_scores(self, Godel(self.top), start, at_random)
    elif self.norm.kind == NILPOTENT:
        update_scores(self, Nilpotent(self.top), start, at_random)
    else:
        update_scores(self, table(self.norm), start, at_random)


cdef inline void relearn(Descent self) noexcept nogil:
    cdef int j
    self.error = 0
    for j in range(self.m):
        if self.norm.kind == LUKASIEWICZ:
            update_loadings(self, Lukasiewicz(self.top), j)
        elif self.norm.kind == GODEL:
            update_loadings(self, Godel(self.top), j)
        elif self.norm.kind == NILPOTENT:
            update_loadings(self, Nilpotent(self.top), j)
        else:
            update_loadings(self, table(self.norm), j)
        self.error += self.errors[j]


cdef wide_void rescore_wide(Descent self, int start, bint at_random) noexcept nogil:
    rescore(self, start, at_random)


cdef wide_void relearn_wide(Descent self) noexcept nogil:
    relearn(self)
