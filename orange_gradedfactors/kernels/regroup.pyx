"""Cover given cells with a given number of factors, by local search with weights on the cells.

Cells can share a factor if some intent D covers them all together with its extent. The least such
D is found by raising each cell's loading just enough and letting the scores fall, until all
cells are covered or a score falls below its cell. A step drops the factor that is missed least,
and builds one from the heaviest uncovered cells; cells gain weight while they stay uncovered.
"""

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memset

import numpy as np

from .chance cimport random_below, random_bits
from .columns cimport narrow
from .tnorms cimport TNorm

cdef enum:
    CELLS = 1 << 20  # room for a cell's number below its priority


cdef int ascending(const void* a, const void* b) noexcept nogil:
    cdef int64_t x = (<const int64_t*>a)[0], y = (<const int64_t*>b)[0]
    return (x > y) - (x < y)


cdef class Group:
    """Cells that share a factor, and the least intent that covers them."""

    cdef TNorm norm
    cdef int top, m, n, n_cells, n_held, n_raised
    cdef const uint8_t[:, ::1] grades
    cdef const int[::1] rows, items
    cdef const uint8_t[::1] values
    cdef uint8_t[::1] intent, extent, trial_intent, trial_scores
    cdef uint8_t[::1] refused  # per item: a loading that the held cells rule out
    cdef int[::1] held, raised
    cdef readonly int64_t work

    def __init__(self, TNorm norm, grades, rows, items):
        self.norm, self.top = norm, norm.top
        self.grades, self.rows, self.items, self.values = grades, rows, items, grades[items, rows]
        self.m, self.n = grades.shape
        self.n_cells = len(rows)
        self.intent, self.trial_intent, self.refused = np.zeros((3, self.m), np.uint8)
        self.extent = np.zeros(self.n, np.uint8)
        self.trial_scores = np.zeros(self.n_cells + 1, np.uint8)
        self.held = np.zeros(self.n_cells + 1, np.intc)
        self.raised = np.zeros(self.m, np.intc)

    def pairs(self, uint8_t[:, ::1] together):
        """Write, for every two cells, whether one factor can cover both."""
        cdef int a, b
        with nogil:
            for a in range(self.n_cells):
                self.clear()
                self.add(a)
                for b in range(a + 1):
                    together[a, b] = together[b, a] = self.admits(b)

    cdef void clear(self) noexcept nogil:
        self.n_held = self.n_raised = 0
        memset(&self.intent[0], 0, self.m)
        memset(&self.trial_intent[0], 0, self.m)
        memset(&self.refused[0], 255, self.m)
        memset(&self.extent[0], self.top, self.n)

    cdef inline bint covers(self, int cell) noexcept nogil:
        return self.norm.times[self.intent[self.items[cell]]][
            self.extent[self.rows[cell]]
        ] >= self.values[cell]

    cdef bint admits(self, int cell) noexcept nogil:
        """Whether the cell can join; if so, `trial_intent` covers the group with it."""
        cdef int h, g, j, b, at, score, last = self.n_held, calm = 0
        cdef const uint8_t* answers
        for h in range(self.n_raised):
            self.trial_intent[self.raised[h]] = self.intent[self.raised[h]]
        self.n_raised = 0
        score = self.extent[self.rows[cell]]
        if score < self.values[cell]:
            return False
        if self.norm.implies[score][self.values[cell] - 1] + 1 >= self.refused[self.items[cell]]:
            return False
        self.held[last] = cell
        for h in range(last + 1):
            self.trial_scores[h] = self.extent[self.rows[self.held[h]]]
        self.work += 8 + last
        h = last
        while calm <= last:  # round and round, until a whole round raises nothing
            at, score = self.held[h], self.trial_scores[h]
            j, b = self.items[at], self.norm.implies[score][self.values[at] - 1] + 1
            h, calm = (h + 1 if h < last else 0), calm + 1
            if b <= self.trial_intent[j]:
                continue
            if b >= self.refused[j]:
                return False
            if self.trial_intent[j] == self.intent[j]:
                self.raised[self.n_raised] = j
                self.n_raised += 1
            self.trial_intent[j], answers, calm = b, &self.grades[j, 0], 0
            self.work += 4 * last
            for g in range(last + 1):
                at = self.held[g]
                score = self.norm.implies[b][min(answers[self.rows[at]], self.top)]
                if score < self.values[at]:
                    if g < last:
                        self.refused[j] = b
                    return False
                self.trial_scores[g] = min(self.trial_scores[g], score)
        return True

    cdef void add(self, int cell) noexcept nogil:
        """Take the cell in if it can join."""
        cdef int h, j
        if not self.covers(cell):
            if not self.admits(cell):
                return
            for h in range(self.n_raised):
                j = self.raised[h]
                self.raise_item(j, self.trial_intent[j])
        self.held[self.n_held] = cell
        self.n_held += 1

    cdef void raise_item(self, int j, uint8_t b) noexcept nogil:
        self.intent[j] = b
        narrow(self.norm, &self.extent[0], &self.extent[0], &self.grades[j, 0], b, self.n)
        self.work += 16 + self.n // 16


cdef class Regrouping(Group):
    """Works in place on `weights`, and on the first `k` rows of `intents`."""

    cdef readonly int k, n_uncovered
    cdef uint8_t[:, ::1] intents, members
    cdef int64_t[::1] weights, losses, order
    cdef int[::1] counts, owners  # per cell: its factors' number, and their numbers XORed
    cdef int newest
    cdef uint64_t random

    def __init__(self, TNorm norm, grades, rows, items, intents, weights, uint64_t seed):
        Group.__init__(self, norm, grades, rows, items)
        cdef int f
        self.intents, self.weights, self.random = intents, weights, seed
        self.k, self.newest, self.n_uncovered = len(intents), -1, self.n_cells
        self.members = np.zeros((self.k, self.n_cells), np.uint8)
        self.losses = np.zeros(self.k, np.int64)
        self.order = np.zeros(self.n_cells, np.int64)
        self.counts, self.owners = np.zeros((2, self.n_cells), np.intc)
        with nogil:
            for f in range(self.k):
                self.restore(f)
                self.enter(f)

    def drop(self):
        """Go on with one factor fewer."""
        cdef int f, last = self.k - 1
        with nogil:
            f = self.least_missed()
            self.leave(f)
            if f != last:
                self.leave(last)
                self.restore(last)
                self.enter(f)
        self.k = last

    def search(self, int64_t work):
        """Take steps until every cell is covered, or `work` more is done."""
        cdef int f
        work += self.work
        with nogil:
            while self.n_uncovered and self.work < work:
                f = self.least_missed()
                self.rebuild(f)
                self.newest = f

    cdef void restore(self, int f) noexcept nogil:
        cdef int j
        self.clear()
        for j in range(self.m):
            if self.intents[f, j]:
                self.raise_item(j, self.intents[f, j])

    cdef void enter(self, int f) noexcept nogil:
        """Make the group's intent factor f."""
        cdef int cell
        memcpy(&self.intents[f, 0], &self.intent[0], self.m)
        self.losses[f] = 0
        for cell in range(self.n_cells):
            self.members[f, cell] = self.covers(cell)
            if self.members[f, cell]:
                if self.counts[cell] == 0:
                    self.losses[f] += self.weights[cell]
                    self.n_uncovered -= 1
                elif self.counts[cell] == 1:
                    self.losses[self.owners[cell]] -= self.weights[cell]
                self.counts[cell] += 1
                self.owners[cell] ^= f
        self.work += 2 * self.n_cells

    cdef void leave(self, int f) noexcept nogil:
        cdef int cell
        for cell in range(self.n_cells):
            if self.members[f, cell]:
                self.counts[cell] -= 1
                self.owners[cell] ^= f
                if self.counts[cell] == 0:
                    self.n_uncovered += 1
                elif self.counts[cell] == 1:
                    self.losses[self.owners[cell]] += self.weights[cell]

    cdef int least_missed(self) noexcept nogil:
        cdef int i, f, best = -1, first = random_below(&self.random, self.k)
        for i in range(self.k):
            f = (first + i) % self.k
            if (f != self.newest or self.k == 1) and (
                best < 0 or self.losses[f] < self.losses[best]
            ):
                best = f
        return best

    cdef void rebuild(self, int f) noexcept nogil:
        cdef int cell, i, first = 0, count = 0
        for cell in range(self.n_cells):
            if self.counts[cell] == 0:
                self.weights[cell] += 1
                count += 1
                if random_below(&self.random, count) == 0:
                    first = cell
        self.leave(f)
        self.clear()
        self.add(first)
        count = 0
        for cell in range(self.n_cells):
            if self.counts[cell] == 0 and cell != first:
                i = self.weights[cell] * (64 + (random_bits(&self.random) & 63)) >> 2
                self.order[count] = -<int64_t>i * CELLS + cell
                count += 1
        qsort(&self.order[0], count, sizeof(int64_t), ascending)
        for i in range(count):
            self.add(self.order[i] & (CELLS - 1))
        self.work += 24 * count + 4 * self.n_cells
        # Room that is left goes to cells with a single factor, which may then be freed.
        count = 0
        for cell in range(self.n_cells):
            if self.counts[cell] == 1 and self.extent[self.rows[cell]] >= self.values[cell]:
                i = random_below(&self.random, count + 1)
                self.order[count] = self.order[i]
                self.order[i] = cell
                count += 1
        for i in range(count):
            self.add(self.order[i])
        self.work += 8 * count
        self.enter(f)
