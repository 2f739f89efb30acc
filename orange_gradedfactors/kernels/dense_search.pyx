"""Find-Factors with an extent as a column of values: for long chains and the product t-norm."""

from libc.math cimport fabs
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy, memset

from .columns cimport fill, loading, narrow, reached
from .search cimport STUDY, Probe, Search
from .tnorms cimport MISSING, PRODUCT, TOLERANCE, TNorm, product, residuum

cdef enum:
    WITNESSES = 16

# Covered cells of one row that stay covered while its score is at least `need`.
cdef struct Claim:
    double need
    double slope  # under the product t-norm: need -> answer = slope * answer
    int row
    int cells

cdef struct Scratch:
    void* extent
    bint narrowed  # whether `extent` is that of the probe's candidate
    int kept_item  # the item that `kept` holds the figures of
    int64_t kept[128]


cdef class DenseSearch(Search):
    cdef uint8_t* wanted  # the grades, with MISSING where nothing is left to cover
    cdef void* extent
    cdef Py_ssize_t extent_size
    cdef int* witnesses  # per item: rows that hold its loading down, ended by -1
    cdef Claim* claims
    cdef int* last_claim
    cdef Py_ssize_t n_claims, max_claims

    def __init__(self, TNorm norm, const uint8_t[:, ::1] grades, int threads, pulse):
        Search.__init__(self, norm, grades, threads, pulse)
        cdef Py_ssize_t i, n = self.n
        self.extent_size = n * (sizeof(double) if norm.kind == PRODUCT else 1)
        self.extent = self.allocate(self.extent_size)
        self.wanted = <uint8_t*>self.allocate(self.m * n)
        self.witnesses = <int*>self.allocate(self.m * (WITNESSES + 1) * sizeof(int))
        self.max_claims = n + min(n, 100_000) + 4096
        self.claims = <Claim*>self.allocate(self.max_claims * sizeof(Claim))
        self.last_claim = <int*>self.allocate(n * sizeof(int))
        for i in range(threads):
            self.probes[i].scratch = self.allocate(sizeof(Scratch))
            (<Scratch*>self.probes[i].scratch).extent = self.allocate(self.extent_size)

    cdef int64_t load(self, int item) noexcept nogil:
        cdef const uint8_t* answers = &self.grades[item, 0]
        cdef uint8_t* wanted = self.wanted + item * self.n
        cdef Py_ssize_t i, n = self.n
        cdef int count = 0
        for i in range(n):
            wanted[i] = answers[i] | -<int>(answers[i] == 0)
            count += wanted[i] != MISSING
        return count

    cdef inline double score(self, Py_ssize_t row) noexcept nogil:
        if self.norm.kind == PRODUCT:
            return (<double*>self.extent)[row]
        return (<uint8_t*>self.extent)[row]

    cdef inline void* narrowed(self, Probe* probe) noexcept nogil:
        cdef Scratch* scratch = <Scratch*>probe.scratch
        if probe.grade == 0:
            return self.extent
        if not scratch.narrowed:
            narrow(self.norm, scratch.extent, self.extent, &self.grades[probe.item, 0],
                   probe.grade, self.n)
            scratch.narrowed = True
        return scratch.extent

    cdef void widen(self) noexcept nogil:
        fill(self.norm, self.extent, self.top, self.n)

    cdef void aim(self, Probe* probe, int j, int a) noexcept nogil:
        probe.item, probe.grade = j, a
        (<Scratch*>probe.scratch).narrowed = False

    cdef double rise(self, Probe* probe, int item, double low, double high) noexcept nogil:
        cdef const int* row = self.witnesses + item * (WITNESSES + 1)
        cdef const uint8_t* answers = &self.grades[probe.item, 0]
        if low == self.intent[item] and self.reach[item]:
            while row[0] >= 0:
                if product(self.norm, self.score(row[0]), probe.grade) <= answers[row[0]]:
                    return low
                row += 1
        return loading(self.norm, self.narrowed(probe), &self.grades[item, 0], low, high, self.n)

    cdef int64_t cover(self, Probe* probe, int item, double b) noexcept nogil:
        return reached(self.norm, self.narrowed(probe), self.wanted + item * self.n, b, self.n)

    cdef int64_t kept(self, Probe* probe) noexcept nogil:
        """One pass over the claims gives the figure for every grade of the probe's item."""
        cdef Scratch* scratch = <Scratch*>probe.scratch
        cdef const uint8_t* answers = &self.grades[probe.item, 0]
        cdef Claim* claim
        cdef Py_ssize_t i
        cdef int a, top = self.top
        cdef int tallies[4][104]  # four, so that additions do not wait for each other
        cdef int64_t total = 0
        cdef bint real = self.norm.kind == PRODUCT
        if self.n_claims == self.max_claims:
            return Search.kept(self, probe)
        if scratch.kept_item != probe.item:
            scratch.kept_item = probe.item
            memset(tallies, 0, sizeof(tallies))
            for i in range(self.n_claims):
                claim = self.claims + i
                if real:
                    a = min(<int>(claim.slope * answers[claim.row] + TOLERANCE), top)
                else:
                    a = self.norm.implies[<int>claim.need][min(answers[claim.row], top)]
                tallies[i & 3][a] += claim.cells
            for a in range(top, 0, -1):
                total += tallies[0][a] + tallies[1][a] + tallies[2][a] + tallies[3][a]
                scratch.kept[a] = total
            self.spend(probe, 16)
        return scratch.kept[probe.grade]

    cdef void adopt(self, Probe* probe) noexcept nogil:
        memcpy(self.extent, self.narrowed(probe), self.extent_size)

    cdef void index(self) noexcept nogil:
        cdef int r
        for r in range(self.threads):
            (<Scratch*>self.probes[r].scratch).kept_item = -1
        self.share(STUDY, self.n_live)
        self.n_claims = 0
        memset(self.last_claim, 255, self.n * sizeof(int))
        for r in range(self.m):
            if self.held[r] and self.failure is None:
                self.add_claims(r)
                self.spend(self.probes, 16)

    cdef void study(self, Probe* probe, int item) noexcept nogil:
        cdef int* rows = self.witnesses + item * (WITNESSES + 1)
        cdef const uint8_t* answers = &self.grades[item, 0]
        cdef double b = self.intent[item] + TOLERANCE
        cdef int i, found = 0
        for i in range(self.n):
            if answers[i] <= b and residuum(self.norm, self.score(i), answers[i]) <= b:
                rows[found] = i
                found += 1
                if found == WITNESSES:
                    break
        rows[found] = -1

    cdef void add_claims(self, int item) noexcept nogil:
        cdef const uint8_t* wanted = self.wanted + item * self.n
        cdef double need[256]
        cdef double least, b = self.intent[item]
        cdef int i, last
        self.least_scores(b, need)
        for i in range(self.n):
            if self.score(i) < need[wanted[i]] - TOLERANCE:
                continue
            last = self.last_claim[i]
            if last >= 0 and fabs(self.claims[last].need - need[wanted[i]]) <= TOLERANCE:
                self.claims[last].cells += 1
            elif self.n_claims < self.max_claims:
                self.last_claim[i] = self.n_claims
                least = need[wanted[i]]
                self.claims[self.n_claims] = Claim(least, self.top / least, i, 1)
                self.n_claims += 1

    cdef void least_scores(self, double b, double* need) noexcept nogil:
        """need[g] = the least score that reaches grade g with loading b; beyond the top if none."""
        cdef int g
        need[MISSING] = MISSING
        for g in range(1, self.top + 1):
            if g > b + TOLERANCE:
                need[g] = MISSING
            elif self.norm.kind == PRODUCT:
                need[g] = g * self.top / b
            else:
                need[g] = self.norm.implies[<int>b][g - 1] + 1

    cdef void strike(self, int item) noexcept nogil:
        cdef uint8_t* wanted = self.wanted + item * self.n
        cdef double need[256]
        cdef Py_ssize_t i
        self.least_scores(self.intent[item], need)
        for i in range(self.n):
            wanted[i] |= -<int>(self.score(i) >= need[wanted[i]] - TOLERANCE)
