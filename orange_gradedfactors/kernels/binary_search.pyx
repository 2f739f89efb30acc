"""Find-Factors on bitsets, for two grades: an extent is a set of rows, and an intent one of items.

Candidate j raises item k only if it has no more rows than k, and none of k's witnesses (the rows
that lack k). It then covers no more of k's cells than it has rows. With the rows counted and a few
witnesses heard, that leaves few candidates to measure.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from .claims cimport Claims, count_claims, make_claims, weigh
from .cuts cimport CutSearch, at_least, cut, end_list, rows_across, wanted
from .paths cimport GROUP_ROWS, Across, Down, Term, lowest_bit
from .search cimport CLOSE, PLACES, SCAN, STUDY, Probe, rank
from .tnorms cimport TNorm

cdef enum:
    SHARE = 16  # items that a thread counts the rows of at a time
    WITNESSES = 14  # heard for an item, where it has plenty

# What one thread works with.
cdef struct Desk:
    uint64_t* rows
    int32_t* listed
    uint64_t* raised
    int64_t* counts


@cython.final
cdef class BinarySearch(CutSearch):
    cdef Desk* desks
    cdef Claims claims
    cdef int parts  # the words that hold items
    cdef int64_t size  # of the extent
    cdef int64_t* support  # per item: the extent's rows that have it
    cdef uint64_t* open_  # the candidates: items that some of the extent's rows have, but not all
    cdef uint64_t* gaining  # items with uncovered cells in the extent
    cdef uint64_t* raisers  # per live item: the candidates that may raise it
    cdef uint64_t* raises  # per candidate: the live items that it may raise
    cdef int64_t* gains  # per candidate: at least what it covers in those
    cdef uint64_t* proved  # the ones that it does raise, here and in every narrower extent
    # At the empty intent, only the covers change from factor to factor, and those only fall.
    cdef int64_t* first_support
    cdef int64_t* first_gains
    cdef uint64_t* first_raises
    cdef bint begun

    def __init__(self, TNorm norm, const uint8_t[:, ::1] grades, int threads, pulse):
        CutSearch.__init__(self, norm, grades, threads, pulse)
        self.make_across(self.path.lanes, True)
        cdef int t, width = 8 * self.item_words
        make_claims(self, &self.claims)
        self.parts = (self.m + 63) // 64
        self.support = <int64_t*>self.allocate(8 * self.m)
        self.first_support = <int64_t*>self.allocate(8 * self.m)
        self.gains = <int64_t*>self.allocate(8 * self.m)
        self.first_gains = <int64_t*>self.allocate(8 * self.m)
        self.open_ = <uint64_t*>self.allocate(width)
        self.gaining = <uint64_t*>self.allocate(width)
        self.raisers = <uint64_t*>self.allocate(width * self.m)
        self.raises = <uint64_t*>self.allocate(8 * self.parts * self.m)
        self.first_raises = <uint64_t*>self.allocate(8 * self.parts * self.m)
        self.proved = <uint64_t*>self.allocate(8 * self.parts * self.m)
        self.desks = <Desk*>self.allocate(threads * sizeof(Desk))
        for t in range(threads):
            self.desks[t].rows = <uint64_t*>self.allocate(8 * self.words)
            self.desks[t].listed = <int32_t*>self.allocate(4 * (self.words + GROUP_ROWS))
            self.desks[t].raised = <uint64_t*>self.allocate(width)
            self.desks[t].counts = <int64_t*>self.allocate(8 * self.m)

    cdef int grow(self) except -1:
        with nogil:
            self.begin_factor()
            while self.failure is None and self.advance():
                self.count_rows()
                self.bound_gains()
        if self.failure is not None:
            raise self.failure
        return 0

    cdef void begin_factor(self) noexcept nogil:
        cdef int j
        self.widen()
        self.size = self.n
        memset(self.gaining, 0, 8 * self.parts)
        for j in range(self.m):
            if not self.begun:
                self.first_support[j] = self.path.weigh(
                    at_least(self, j, 1), 1, 0, self.everyone, 0, self.words
                )
            self.support[j] = self.first_support[j]
            self.open_[j // 64] |= <uint64_t>(self.support[j] > 0) << j % 64
            self.gaining[j // 64] |= <uint64_t>(self.remaining[j] > 0) << j % 64
        if self.begun:
            memcpy(self.gains, self.first_gains, 8 * self.m)
        else:
            self.lay_across(1)
            self.bound_gains()
            for j in range(self.m):
                self.gains[j] -= self.prove(self.probes, j, self.gains[j])
                self.spend(self.probes, self.m)
            memcpy(self.first_raises, self.raises, 8 * self.parts * self.m)
            self.begun = True
        memcpy(self.raises, self.first_raises, 8 * self.parts * self.m)
        memcpy(self.proved, self.first_raises, 8 * self.parts * self.m)

    cdef bint advance(self) noexcept nogil:
        """Move to the extent of the best candidate; return whether there was a better one."""
        cdef int j, t, queued = 0, holding = 0
        cdef int64_t* queue = self.queue
        cdef int64_t bound, best = rank(self.value, 0, 0)
        count_claims(self, &self.claims)
        for j in range(self.m):
            holding += self.held[j] > 0
        for j in range(self.m):
            bound = self.gains[j] + min(self.value, self.support[j] * holding)
            if bound > self.value:
                queue[queued] = rank(bound, j, 1)
                if queue[queued] > queue[0]:  # the most promising goes first
                    queue[0], queue[queued] = queue[queued], queue[0]
                queued += 1
        for t in range(self.threads):
            self.probes[t].best = best
        self.share(SCAN, queued)
        for t in range(self.threads):
            best = max(best, self.probes[t].best)
        if not self.value:
            memcpy(self.first_gains, self.gains, 8 * self.m)
        if best // PLACES == self.value:
            return False
        j = (PLACES - 1 - best % PLACES) // 128
        self.value, self.size = best // PLACES, self.support[j]
        self.aim(self.probes, j, 1)
        self.adopt(self.probes)
        return True

    cdef inline Down down(self, const uint64_t* rows, const uint64_t* sets) noexcept nogil:
        return Down(rows, sets, 2 * self.words, self.begin, self.end)

    cdef void count_rows(self) noexcept nogil:
        """Bring `support`, `reach` and the sets of items to the current extent."""
        cdef int j
        cdef uint64_t item
        cdef int64_t items = 0
        self.share(CLOSE, (self.m + SHARE - 1) // SHARE)
        for j in range(self.m):
            items += self.reach[j] > 0
        for j in range(self.m):
            item = <uint64_t>1 << j % 64
            if self.support[j] == self.size:
                self.intent[j] = 1
                self.open_[j // 64] &= ~item
            elif self.open_[j // 64] & item and self.support[j] * items <= self.value:
                # Too rare to win, and so is any candidate that raises it.
                self.open_[j // 64] &= ~item
                self.reach[j] = 0
            if not self.reach[j]:
                self.gaining[j // 64] &= ~item
            self.held[j] = self.reach[j] if self.intent[j] else 0

    cdef void close_item(self, Probe* probe, int task) noexcept nogil:
        cdef int first = task * SHARE, count = min(<int>SHARE, self.m - first)
        cdef uint64_t items = self.open_[first // 64] >> first % 64 & (1 << count) - 1
        cdef Down down = self.down(cut(self, 1), at_least(self, first, 1))
        memset(self.support + first, 0, 8 * count)
        self.path.count_down(&items, 1, &down, self.support + first)
        items = self.gaining[first // 64] >> first % 64 & (1 << count) - 1
        down.sets = wanted(self, first)
        memset(self.reach + first, 0, 8 * count)
        self.path.count_down(&items, 1, &down, self.reach + first)
        self.spend(probe, SHARE)

    cdef void bound_gains(self) noexcept nogil:
        cdef const int64_t* support = self.support
        cdef int64_t* gains = self.gains
        cdef uint64_t* raises = self.raises
        cdef uint64_t items
        cdef int64_t cells, rows
        cdef int r, j, item, part, m = self.m, parts = self.parts
        self.n_live = 0
        for part in range(parts):
            items = self.gaining[part] & self.open_[part]
            while items:
                self.live[self.n_live] = 64 * part + lowest_bit(items)
                self.n_live += 1
                items &= items - 1
        self.share(STUDY, self.n_live)
        memset(gains, 0, 8 * m)
        memset(raises, 0, 8 * parts * m)
        for r in range(self.n_live):
            item = self.live[r]
            cells, rows = self.reach[item], support[item]
            for part in range(parts):
                items = self.raisers[item * self.item_words + part]
                while items:
                    j = 64 * part + lowest_bit(items)
                    if support[j] <= rows:
                        gains[j] += min(support[j], cells)
                        raises[j * parts + item // 64] |= <uint64_t>1 << item % 64
                    items &= items - 1

    cdef void study(self, Probe* probe, int item) noexcept nogil:
        """Hear a witness from each of some words, as neighbouring rows tend to be alike."""
        cdef int32_t* listed = self.desks[probe - self.probes].listed
        cdef uint64_t* raisers = self.raisers + item * self.item_words
        cdef const uint64_t* extent = cut(self, 1)
        cdef const uint64_t* having = at_least(self, item, 1)
        cdef uint64_t rows
        cdef int part, width = self.item_words, spacing = self.spacing
        cdef int sampled = (<int>self.begin + spacing - 1) // spacing
        cdef int plenty = min((self.size - self.support[item]) // 2, self.end - self.begin)
        cdef int leap = max(1, plenty // (WITNESSES * spacing)), place = 64 * sampled * width
        cdef Py_ssize_t count = 0, w = sampled * spacing, end = self.end
        while w < end:
            rows = extent[w] & ~having[w]
            listed[count] = place + lowest_bit(rows | <uint64_t>1 << 63) * width
            count += rows != 0
            w, place = w + leap * spacing, place + leap * 64 * width
        for part in range(width):
            raisers[part] = self.open_[part]
        cdef Across across = Across(listed, rows_across(self, 0, 1), end_list(self, listed, count))
        self.path.clear_across(raisers, width, &across)

    cdef void scan_item(self, Probe* probe, int j) noexcept nogil:
        """Replace the parts of the candidate's bound by what it covers, while it can win."""
        cdef int64_t kept = weigh(self, &self.claims, 1, at_least(self, j, 1))
        cdef int64_t gain = self.gains[j]
        gain -= self.prove(probe, j, kept + gain - probe.best // PLACES)
        if rank(kept + gain, j, 1) > probe.best:
            gain = self.gain(self.desks + (probe - self.probes), j)
            probe.best = max(probe.best, rank(kept + gain, j, 1))
        self.gains[j] = gain
        self.spend(probe, 8 * self.parts)

    cdef inline int64_t prove(self, Probe* probe, int j, int64_t lead) noexcept nogil:
        """Drop the items that j does not raise, until that costs it its lead; return the cost."""
        cdef uint64_t items, one
        cdef int part, item
        cdef int64_t cost = 0
        for part in range(j * self.parts, (j + 1) * self.parts):
            items = self.raises[part] & ~self.proved[part]
            while items and cost <= lead:
                item, one = 64 * (part - j * self.parts) + lowest_bit(items), items & -items
                if item == j or self.path.least(
                    cut(self, 1), at_least(self, j, 1), self.sets + 3 * item, 0, 1,
                    self.begin, self.end,
                ):
                    self.proved[part] |= one
                else:
                    self.raises[part] ^= one
                    cost += min(self.support[j], self.reach[item])
                items ^= one
        return cost

    cdef inline int64_t gain(self, Desk* desk, int j) noexcept nogil:
        """The uncovered cells of the candidate's rows, in the items that it raises."""
        cdef Term rows = Term(cut(self, 1), at_least(self, j, 1), at_least(self, j, 2))
        cdef Down down = self.down(desk.rows, wanted(self, 0))
        cdef int part
        self.path.pick(desk.rows, self.everyone, rows, self.begin, self.end)
        for part in range(self.parts):
            desk.raised[part] = self.raises[j * self.parts + part] & self.gaining[part]
        return self.path.count_down(desk.raised, self.parts, &down, desk.counts)
