"""Find-Factors on bitsets: for short chains.

Item j is kept as the sets at_least(j, g) of rows with grade g or more, and an extent as its level
cuts. Grade a of item j narrows cut c to cut(c) & at_least(j, c (x) a); that is never stored, but
folded into each pass.
"""

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from .search cimport Probe, Search
from .tnorms cimport TNorm

cdef extern from "bitsets.h" nogil:
    enum:
        GF_BLOCK

    ctypedef struct gf_term:
        const uint64_t* cut
        const uint64_t* within
        const uint64_t* outside

    ctypedef struct gf_path:
        const char* name
        ptrdiff_t (*find)(const gf_term*, int, ptrdiff_t, ptrdiff_t) noexcept nogil
        int64_t (*count)(const uint64_t*, const gf_term*, int, Py_ssize_t) noexcept nogil
        int64_t (*common)(const uint64_t*, const uint64_t*, Py_ssize_t) noexcept nogil
        void (*pack)(const uint8_t*, Py_ssize_t, int, uint64_t*, Py_ssize_t) noexcept nogil

    int gf_paths(const gf_path** paths)

cdef enum:
    LEVELS = 32
    DIGITS = 18  # binary digits of a count of items
    WITNESSES = 16

MAX_LEVELS = LEVELS

# Rows of one word and one cut that hold an item's loading down.
cdef struct Witness:
    uint64_t rows
    int word
    int cut

cdef struct Witnesses:
    int count
    Py_ssize_t searched  # words before this one have no other witness
    Witness found[WITNESSES + LEVELS]

cdef const gf_path* PATHS[8]
cdef int N_PATHS = gf_paths(PATHS)


def paths():
    """The instruction sets that this processor has, the fastest first."""
    return [PATHS[i].name.decode() for i in range(N_PATHS)]


cdef class BitSearch(Search):
    cdef const gf_path* path
    cdef Py_ssize_t words
    cdef uint64_t* planes  # per item: its uncovered cells, then at_least for grades 1 to top
    cdef uint64_t* cuts
    cdef uint64_t* everyone
    cdef uint64_t* nobody
    # Per loading b: the least cuts c at which c (x) b takes each of its non-zero values.
    cdef int n_steps[LEVELS]
    cdef uint8_t steps[LEVELS][LEVELS]
    cdef Witnesses* witnesses
    # Per cut c: for each row, the number of covered cells that need a score of c, a bit a plane.
    cdef uint64_t* claims
    cdef int digits
    cdef int n_claimed[LEVELS]
    cdef int64_t claimed[LEVELS][DIGITS]

    def __init__(self, TNorm norm, const uint8_t[:, ::1] grades, int threads, pulse, path=None):
        Search.__init__(self, norm, grades, threads, pulse)
        cdef int b, c, j, top = self.top
        cdef Py_ssize_t words = (self.n + 64 * GF_BLOCK - 1) // (64 * GF_BLOCK) * GF_BLOCK
        self.path = PATHS[0 if path is None else paths().index(path)]
        self.words = words
        self.digits = (<object>self.m).bit_length()
        self.planes = <uint64_t*>self.allocate(8 * words * self.m * (top + 1))
        self.cuts = <uint64_t*>self.allocate(8 * words * top)
        self.claims = <uint64_t*>self.allocate(8 * words * top * self.digits)
        self.everyone = <uint64_t*>self.allocate(8 * words)
        self.nobody = <uint64_t*>self.allocate(8 * words)
        self.witnesses = <Witnesses*>self.allocate(self.m * sizeof(Witnesses))
        for j in range(threads):
            self.probes[j].scratch = self.allocate(LEVELS * sizeof(uint64_t*))
        with nogil:
            memset(self.everyone, 255, self.n // 64 * 8)
            if self.n % 64:
                self.everyone[self.n // 64] = (<uint64_t>1 << self.n % 64) - 1
            for b in range(1, top + 1):
                for c in range(1, top + 1):
                    if self.norm.times[b][c] > self.norm.times[b][c - 1]:
                        self.steps[b][self.n_steps[b]] = c
                        self.n_steps[b] += 1
            for j in range(self.m):
                self.path.pack(&grades[j, 0], self.n, top, self.wanted(j), words)
                self.remaining[j] = self.path.common(self.wanted(j), self.everyone, words)
                self.cells += self.remaining[j]
        self.uncovered = self.cells

    cdef inline uint64_t* wanted(self, int item) noexcept nogil:
        return self.planes + item * (self.top + 1) * self.words

    cdef inline uint64_t* at_least(self, int item, int grade) noexcept nogil:
        if grade == 0:
            return self.everyone
        return self.nobody if grade > self.top else self.wanted(item) + grade * self.words

    cdef inline uint64_t* cut(self, int c) noexcept nogil:
        return self.cuts + (c - 1) * self.words

    cdef inline uint64_t* claim(self, int c, int digit) noexcept nogil:
        return self.claims + ((c - 1) * self.digits + digit) * self.words

    cdef inline int terms(
        self, gf_term* terms, Probe* probe, int item, int b, int above
    ) noexcept nogil:
        """Describe the probe's rows whose answer is below score (x) b + above."""
        cdef int s, c
        for s in range(self.n_steps[b]):
            c = self.steps[b][s]
            terms[s].cut = self.cut(c)
            terms[s].within = (<uint64_t**>probe.scratch)[c]
            terms[s].outside = self.at_least(item, self.norm.times[b][c] + above)
        return self.n_steps[b]

    cdef void widen(self) noexcept nogil:
        cdef int c
        for c in range(1, self.top + 1):
            memcpy(self.cut(c), self.everyone, 8 * self.words)

    cdef void aim(self, Probe* probe, int j, int a) noexcept nogil:
        cdef int c
        probe.item, probe.grade = j, a
        for c in range(1, self.top + 1):
            (<uint64_t**>probe.scratch)[c] = self.at_least(j, self.norm.times[a][c])

    cdef double rise(self, Probe* probe, int item, double low, double high) noexcept nogil:
        cdef gf_term terms[LEVELS]
        cdef uint64_t** within = <uint64_t**>probe.scratch
        cdef const Witnesses* known = self.witnesses + item
        cdef Py_ssize_t start = 0
        cdef int i, b = <int>low
        if low == self.intent[item] and self.reach[item]:
            for i in range(known.count):
                if known.found[i].rows & within[known.found[i].cut][known.found[i].word]:
                    return low
            start = known.searched
        while b < high:
            i = self.terms(terms, probe, item, b + 1, 0)
            if self.path.find(terms, i, start, self.words) < self.words:
                break
            b += 1
            start = 0
        return b

    cdef int64_t cover(self, Probe* probe, int item, double b) noexcept nogil:
        cdef gf_term terms[LEVELS]
        cdef int count = self.terms(terms, probe, item, <int>b, 1)
        return self.path.count(self.wanted(item), terms, count, self.words)

    cdef int64_t kept(self, Probe* probe) noexcept nogil:
        cdef int c, digit
        cdef int64_t rows, total = 0
        cdef const uint64_t* within
        for c in range(1, self.top + 1):
            within = (<uint64_t**>probe.scratch)[c]
            digit = 0
            while self.n_claimed[c] >> digit:
                rows = self.claimed[c][digit]
                if rows and within != self.everyone:
                    rows = self.path.common(self.claim(c, digit), within, self.words)
                total += rows << digit
                digit += 1
        return total

    cdef void adopt(self, Probe* probe) noexcept nogil:
        cdef int c
        cdef Py_ssize_t w, words = self.words
        cdef uint64_t* cut
        cdef const uint64_t* within
        for c in range(1, self.top + 1):
            cut, within = self.cut(c), (<uint64_t**>probe.scratch)[c]
            for w in range(words):
                cut[w] &= within[w]

    cdef void index(self) noexcept nogil:
        cdef int r, c, digit
        self.aim(self.probes, 0, 0)
        for r in range(self.n_live):
            self.find_witnesses(self.live[r])
        memset(self.n_claimed, 0, sizeof(self.n_claimed))
        for r in range(self.m):
            if self.held[r]:
                self.add_claims(r)
        for c in range(1, self.top + 1):
            digit = 0
            while self.n_claimed[c] >> digit:
                self.claimed[c][digit] = self.path.common(
                    self.claim(c, digit), self.everyone, self.words
                )
                digit += 1

    cdef void find_witnesses(self, int item) noexcept nogil:
        cdef gf_term terms[LEVELS]
        cdef Witnesses* known = self.witnesses + item
        cdef int s, b = <int>self.intent[item] + 1
        cdef int count = self.terms(terms, self.probes, item, b, 0)
        cdef Py_ssize_t w = 0
        cdef uint64_t rows
        known.count = 0
        while w < self.words and known.count < WITNESSES:
            if w % GF_BLOCK == 0:
                w = self.path.find(terms, count, w, self.words)
                if w == self.words:
                    break
            for s in range(count):
                rows = terms[s].cut[w] & ~terms[s].outside[w]
                known.found[known.count] = Witness(rows, w, self.steps[b][s])
                known.count += rows != 0
            w += 1
        known.searched = w - w % GF_BLOCK

    cdef void add_claims(self, int item) noexcept nogil:
        cdef const uint64_t* wanted = self.wanted(item)
        cdef const uint64_t* cut
        cdef const uint64_t* higher
        cdef uint64_t* plane
        cdef uint64_t carry[GF_BLOCK]
        cdef uint64_t old
        cdef Py_ssize_t i, block, w
        cdef int s, c, digit, digits, b = <int>self.intent[item]
        for s in range(self.n_steps[b]):
            c = self.steps[b][s]
            cut, higher = self.cut(c), self.at_least(item, self.norm.times[b][c] + 1)
            self.n_claimed[c] += 1
            digits = 0
            while self.n_claimed[c] >> digits:
                digits += 1
            if self.n_claimed[c] == 1 << (digits - 1):
                memset(self.claim(c, digits - 1), 0, 8 * self.words)
            for block in range(self.words // GF_BLOCK):
                w = block * GF_BLOCK
                for i in range(GF_BLOCK):
                    carry[i] = wanted[w + i] & cut[w + i] & ~higher[w + i]
                for digit in range(digits):
                    plane = self.claim(c, digit) + w
                    for i in range(GF_BLOCK):
                        old = plane[i]
                        plane[i] = old ^ carry[i]
                        carry[i] &= old

    cdef void strike(self, int item) noexcept nogil:
        cdef uint64_t* wanted = self.wanted(item)
        cdef const uint64_t* cut
        cdef const uint64_t* higher
        cdef Py_ssize_t w, words = self.words
        cdef int s, c, b = <int>self.intent[item]
        for s in range(self.n_steps[b]):
            c = self.steps[b][s]
            cut, higher = self.cut(c), self.at_least(item, self.norm.times[b][c] + 1)
            for w in range(words):
                wanted[w] &= ~cut[w] | higher[w]
