"""Find-Factors on bitsets, a candidate at a time: for short chains, where items are few.

A loading cannot rise while a witness, a row that holds it down, keeps its score. A few witnesses,
read across the items, rule that rise out for most candidates at once.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memset

from .claims cimport Claims, count_claims, make_claims, weigh
from .cuts cimport CutSearch, at_least, cut, rows_across, within
from .paths cimport bit_count, lowest_bit
from .search cimport STUDY, Probe, Riser
from .tnorms cimport TNorm

cdef enum:
    BATCH = 12  # witnesses read at a time
    WORTH = 3  # candidates that a batch must rule out to cost less than testing them


cdef inline bint unite(
    uint64_t* union_, const uint64_t** sets, int count, int width
) noexcept nogil:
    """Add the sets to the union; return whether more sets are likely to add to it further."""
    cdef int part, i, gaps = 0, news = 0
    cdef uint64_t items
    for part in range(width):
        items = union_[part]
        for i in range(count):
            items |= sets[i][part]
        news += bit_count(items ^ union_[part])
        union_[part] = items
        gaps += bit_count(~items)
    return news >= WORTH and gaps > 2 * WORTH


@cython.final
cdef class BitSearch(CutSearch):
    cdef Claims claims
    cdef uint64_t* cleared  # per live item: the candidates that cannot raise it
    cdef uint64_t* raises  # per candidate: the items that it may raise
    cdef uint64_t* first_raises  # the same at the empty intent, where it never changes
    cdef bint indexed

    def __init__(self, TNorm norm, const uint8_t[:, ::1] grades, int threads, pulse):
        self.rungs = norm.top + 1
        CutSearch.__init__(self, norm, grades, threads, pulse)
        self.make_across(1, True)
        make_claims(self, &self.claims)
        self.cleared = <uint64_t*>self.allocate(8 * self.item_words * self.m)
        self.raises = <uint64_t*>self.allocate(8 * self.item_words * self.m)
        self.first_raises = <uint64_t*>self.allocate(8 * self.item_words * self.m)

    cdef inline const uint64_t* suspected(self, int j) noexcept nogil:
        return (self.raises if self.value else self.first_raises) + j * self.item_words

    cdef void index(self) noexcept nogil:
        cdef int c
        if self.value:
            self.find_suspects(self.raises)
        elif not self.indexed:
            for c in range(1, self.top + 1):
                self.lay_across(c)
            self.find_suspects(self.first_raises)
            self.indexed = True
        count_claims(self, &self.claims)

    cdef void find_suspects(self, uint64_t* raises) noexcept nogil:
        cdef int r, part, item, width = self.item_words
        cdef uint64_t open_
        self.share(STUDY, self.n_live)
        memset(raises, 0, 8 * width * self.m)
        for r in range(self.n_live):
            item = self.live[r]
            for part in range(width):
                open_ = ~self.cleared[item * width + part]
                while open_:
                    raises[(64 * part + lowest_bit(open_)) * width + item // 64] |= (
                        <uint64_t>1 << item % 64
                    )
                    open_ &= open_ - 1

    cdef void study(self, Probe* probe, int item) noexcept nogil:
        """A witness with score c keeps it under every candidate where it has grade c or more."""
        cdef const uint64_t* batch[BATCH + 1]
        cdef const uint64_t* rows_in
        cdef const uint64_t* enough
        cdef const uint64_t* sample
        cdef int s, c, _, count = 0, width = self.item_words, b = <int>self.intent[item] + 1
        cdef uint64_t* cleared = self.cleared + item * width
        cdef uint64_t rows
        cdef Py_ssize_t w, first = (self.begin + self.spacing - 1) // self.spacing
        for s in range(width):
            cleared[s] = 0
        if self.m % 64:
            cleared[width - 1] = ~<uint64_t>0 << self.m % 64
        for s in range(self.n_steps[b]):  # the lower a score, the more candidates leave it alone
            c = self.steps[b][s]
            rows_in, enough = cut(self, c), at_least(self, item, self.norm.times[b][c])
            w, sample = first * self.spacing, rows_across(self, first, c)
            while w < self.end:
                rows = rows_in[w] & ~enough[w]
                # Two of each word, as neighbouring rows tend to be alike.
                for _ in range(2 if rows else 0):
                    batch[count] = sample + lowest_bit(rows | <uint64_t>1 << 63) * width
                    count += rows != 0
                    rows &= (rows - 1) & <uint64_t>0xFFFFFFFF00000000ULL
                if count >= BATCH:
                    if not unite(cleared, batch, count, width):
                        return
                    count = 0
                w += self.spacing
                sample += 64 * width
        unite(cleared, batch, count, width)

    cdef int suspects(self, Riser* risers, int j) noexcept nogil:
        cdef const uint64_t* raises = self.suspected(j)
        cdef uint64_t items
        cdef int part, count = 0
        for part in range(self.item_words):
            items = raises[part]
            while items:
                risers[count].item = 64 * part + lowest_bit(items)
                count += self.reach[risers[count].item] > 0
                items &= items - 1
        return count

    cdef int64_t kept(self, Probe* probe) noexcept nogil:
        cdef int c
        cdef int64_t total = 0
        cdef const uint64_t* inside
        for c in range(1, self.top + 1):
            inside = within(probe)[c]
            if inside == self.everyone:
                total += self.claims.totals[c]
            else:
                total += weigh(self, &self.claims, c, inside)
        return total
