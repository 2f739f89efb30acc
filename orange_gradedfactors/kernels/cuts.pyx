"""Extents as bitsets: what the searches on short chains have in common.

Item j is kept as the sets at_least(j, g) of rows with grade g or more, and an extent as its level
cuts. Grade a of item j narrows cut c to cut(c) & at_least(j, c (x) a); that is never stored, but
folded into each pass.
"""

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from .paths cimport BLOCK_WORDS, SQUARES, STRETCH_WORDS, Term
from .search cimport Probe, Search
from .tnorms cimport TNorm

cdef enum:
    SAMPLE = 16384  # rows, in evenly spaced words, that are enough to find witnesses in


cdef inline int describe(CutSearch self, Term* terms, Probe* probe, int item, int b) noexcept nogil:
    """Write the terms of the probe's rows whose answer is at most score (x) b."""
    cdef uint64_t** sets = self.sets + item * (self.top + 2) + 1
    cdef const uint8_t* times = self.norm.times[b]
    cdef int s, c, count = self.n_steps[b]
    for s in range(count):
        c = self.steps[b][s]
        terms[s] = Term(cut(self, c), within(probe)[c], sets[times[c]])
    return count


cdef class CutSearch(Search):
    def __init__(self, TNorm norm, const uint8_t[:, ::1] grades, int threads, pulse):
        Search.__init__(self, norm, grades, threads, pulse)
        cdef int b, c, j, top = self.top
        cdef Py_ssize_t words = (self.n + 64 * BLOCK_WORDS - 1) // (64 * BLOCK_WORDS) * BLOCK_WORDS
        self.path, self.words = norm.path, words
        self.planes = <uint64_t*>self.allocate(8 * words * self.m * (top + 1))
        self.cuts = <uint64_t*>self.allocate(8 * words * top)
        self.everyone = <uint64_t*>self.allocate(8 * words)
        cdef uint64_t* nobody = <uint64_t*>self.allocate(8 * words)
        self.sets = <uint64_t**>self.allocate(self.m * (top + 2) * sizeof(uint64_t*))
        for j in range(self.m):
            for c in range(1, top + 1):
                self.sets[j * (top + 2) + c] = wanted(self, j) + c * words
            self.sets[j * (top + 2)], self.sets[j * (top + 2) + top + 1] = self.everyone, nobody
        for j in range(threads):
            self.probes[j].scratch = self.allocate(LEVELS * sizeof(uint64_t*))
        memset(self.everyone, 255, self.n // 64 * 8)
        if self.n % 64:
            self.everyone[self.n // 64] = (<uint64_t>1 << self.n % 64) - 1
        for b in range(1, top + 1):
            for c in range(1, top + 1):
                if self.norm.times[b][c] > self.norm.times[b][c - 1]:
                    self.steps[b][self.n_steps[b]] = c
                    self.n_steps[b] += 1

    cdef int make_across(self, int lanes, bint sampling) except -1:
        """Make room for `across`. Each grade's part ends with a row that is in no set."""
        cdef int spacing = (64 * self.words + SAMPLE - 1) // SAMPLE if sampling else 1
        self.item_words, self.spacing = (self.m + 64 * lanes - 1) // (64 * lanes) * lanes, spacing
        self.across_words = (64 * ((self.words + spacing - 1) // spacing) + 1) * self.item_words
        self.across = <uint64_t*>self.allocate(8 * self.across_words * self.top)
        return 0

    cdef void lay_across(self, int grade) noexcept nogil:
        cdef uint64_t squares[64][SQUARES]
        cdef uint64_t* out
        cdef const uint64_t* rows
        cdef Py_ssize_t first = 0, sampled = (self.words + self.spacing - 1) // self.spacing
        cdef int part, i, lane, lanes
        while first < sampled:
            lanes = min(<Py_ssize_t>SQUARES, sampled - first)
            for part in range((self.m + 63) // 64):
                memset(squares, 0, sizeof(squares))
                for i in range(min(64, self.m - 64 * part)):
                    rows = at_least(self, 64 * part + i, grade)
                    for lane in range(lanes):
                        squares[i][lane] = rows[(first + lane) * self.spacing]
                self.path.transpose(&squares[0][0])
                for lane in range(lanes):
                    out = rows_across(self, first + lane, grade) + part
                    for i in range(64):
                        out[i * self.item_words] = squares[i][lane]
            first += SQUARES

    cdef int64_t load(self, int item) noexcept nogil:
        self.path.pack(&self.grades[item, 0], self.n, self.top, wanted(self, item), self.words)
        return self.path.weigh(wanted(self, item), 1, 0, self.everyone, 0, self.words)

    cdef void widen(self) noexcept nogil:
        cdef int c
        self.begin, self.end = 0, self.words
        for c in range(1, self.top + 1):
            memcpy(cut(self, c), self.everyone, 8 * self.words)

    cdef void aim(self, Probe* probe, int j, int a) noexcept nogil:
        cdef int c
        probe.item, probe.grade = j, a
        for c in range(1, self.top + 1):
            within(probe)[c] = at_least(self, j, self.norm.times[a][c])

    cdef int64_t rows(self, Probe* probe) noexcept nogil:
        return self.path.weigh(cut(self, 1), 1, 0, within(probe)[1], self.begin, self.end)

    cdef double rise(self, Probe* probe, int item, double low, double high) noexcept nogil:
        cdef uint64_t** sets = self.sets + item * (self.top + 2)
        cdef uint64_t** inside = within(probe)
        cdef int c = self.top, floor = <int>low, b = <int>high
        # Each cut allows a loading up to c -> its least answer. The top cut mostly settles it.
        while b > floor and self.norm.times[c][b]:
            b = min(b, self.norm.implies[c][self.path.least(
                cut(self, c), inside[c], sets, self.norm.times[c][floor], self.norm.times[c][b],
                self.begin, self.end,
            )])
            c -= 1
        return b

    cdef int64_t cover(self, Probe* probe, int item, double b) noexcept nogil:
        cdef Term terms[LEVELS]
        cdef int count = describe(self, terms, probe, item, <int>b)
        return self.path.count(wanted(self, item), terms, count, self.begin, self.end)

    cdef void climb(self, Probe* probe, int item, int64_t* ladder) noexcept nogil:
        cdef Term terms[LEVELS]
        cdef int64_t counts[LEVELS]
        cdef int b, count, lowest = max(1, <int>self.intent[item])
        cdef Py_ssize_t end, start = self.begin
        memset(counts, 0, self.rungs * sizeof(int64_t))
        while start < self.end:  # all rungs read the same sets, so a stretch of them at a time
            end = min(start + STRETCH_WORDS, self.end)
            for b in range(lowest, self.rungs):
                if ladder[b]:
                    count = describe(self, terms, probe, item, b)
                    counts[b] += self.path.count(wanted(self, item), terms, count, start, end)
            start = end
        memcpy(ladder + lowest, counts + lowest, (self.rungs - lowest) * sizeof(int64_t))

    cdef void adopt(self, Probe* probe) noexcept nogil:
        cdef int c
        cdef Py_ssize_t w, begin = self.begin, end = self.end
        cdef uint64_t* rows_in
        cdef const uint64_t* inside
        for c in range(self.top, 0, -1):
            rows_in, inside = cut(self, c), within(probe)[c]
            for w in range(begin, end):
                rows_in[w] &= inside[w]
        rows_in = cut(self, 1)
        while begin < end and not rows_in[begin]:
            begin += 1
        while begin < end and not rows_in[end - 1]:
            end -= 1
        self.begin = begin // BLOCK_WORDS * BLOCK_WORDS
        self.end = (end + BLOCK_WORDS - 1) // BLOCK_WORDS * BLOCK_WORDS

    cdef void strike(self, int item) noexcept nogil:
        cdef uint64_t* cells = wanted(self, item)
        cdef const uint64_t* rows_in
        cdef const uint64_t* higher
        cdef Py_ssize_t w, end = self.end
        cdef int s, c, b = <int>self.intent[item]
        for s in range(self.n_steps[b]):
            c = self.steps[b][s]
            rows_in, higher = cut(self, c), at_least(self, item, self.norm.times[b][c] + 1)
            for w in range(self.begin, end):
                cells[w] &= ~rows_in[w] | higher[w]
