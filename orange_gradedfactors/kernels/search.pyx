"""Find-Factors, from Belohlavek and Vychodil, "Discovery of factors in matrices with grades".

A factor grows from the empty intent by the candidate (item j, grade a) whose concept covers the
most uncovered cells. The choice is the paper's; most candidates are just never measured in full:

- A candidate's cover is what it keeps of the current cover, plus gains in the items whose
  loading rises. Only items with uncovered cells in the extent can gain.
- A higher grade of the same item keeps no more and raises no fewer loadings, so the item's top
  grade names every item that can rise.
- Cover only falls as factors are added, so bounds found at an intent hold when it comes again.

Subclasses hold the extents: `BitSearch` as level cuts, `DenseSearch` as columns.
"""

from libc.stdlib cimport qsort

import numpy as np

from .tnorms cimport TOLERANCE

cdef extern from "atomics.h" nogil:
    long gf_add(long* counter, long amount)

cdef enum:
    PLACES = 1 << 24  # room for item * 128 + grade below the cover in a rank
    PULSE = 1 << 27  # rows passed over between two calls of the pulse
    REMEMBERED = 1 << 20  # bounds kept, over all intents
    SHARED = 1 << 22  # rows x candidates from which a step is worth sharing among threads


cdef inline int64_t rank(int64_t cover, int j, int a) noexcept nogil:
    """More cover first, then the lower item, then the lower grade."""
    return cover * PLACES + (PLACES - 1 - (j * 128 + a))


cdef int descending(const void* a, const void* b) noexcept nogil:
    cdef int64_t x = (<const int64_t*>a)[0], y = (<const int64_t*>b)[0]
    return (x < y) - (x > y)


cdef class Search:
    """The state of one run. `pulse()` is called now and then, and may raise to end the run."""

    def __init__(self, TNorm norm, const uint8_t[:, ::1] grades, int threads, pulse):
        cdef int t
        self.norm, self.top, self.threads, self.pulse = norm, norm.top, threads, pulse
        self.m, self.n = grades.shape[0], grades.shape[1]
        self.memory, self.known_bounds = [], {}
        self.remaining = <int64_t*>self.allocate(self.m * sizeof(int64_t))
        self.held = <int64_t*>self.allocate(self.m * sizeof(int64_t))
        self.reach = <int64_t*>self.allocate(self.m * sizeof(int64_t))
        self.queue = <int64_t*>self.allocate(self.m * sizeof(int64_t))
        self.intent = <double*>self.allocate(self.m * sizeof(double))
        self.live = <int*>self.allocate(self.m * sizeof(int))
        self.probes = <Probe*>self.allocate(threads * sizeof(Probe))
        for t in range(threads):
            self.probes[t].risers = <int*>self.allocate(self.m * sizeof(int))
            self.probes[t].low = <double*>self.allocate(self.m * sizeof(double))
            self.probes[t].high = <double*>self.allocate(self.m * sizeof(double))

    def next_factor(self, double[::1] intent, share):
        """Find a factor, write its intent and strike out the cells that it covers.

        `share(scan)` must call scan(0) on this thread and scan(1), ... on the others.
        """
        cdef int j, t
        cdef int64_t best
        cdef bint recalled, alone
        with nogil:
            self.widen()
            self.value = 0
            for j in range(self.m):
                self.intent[j], self.held[j], self.reach[j] = 0, 0, self.remaining[j]
        while True:
            recalled = self.recall_bounds()
            with nogil:
                self.prepare(recalled)
                alone = self.threads == 1 or self.n * self.n_queued * self.top < SHARED
                if alone:
                    self.drain(self.probes)
            if not alone:
                share(self.scan)
            if self.stopped:
                raise self.failure
            best = 0
            for t in range(self.threads):
                best = max(best, self.probes[t].best)
            if best // PLACES == self.value:
                break
            with nogil:
                self.advance(best)
        with nogil:
            for j in range(self.m):
                intent[j] = self.intent[j]
            self.strike_held()

    def take(self, const uint8_t[::1] intent):
        """Strike out the cells that a given intent covers with its extent."""
        cdef int j
        with nogil:
            self.widen()
            for j in range(self.m):
                if intent[j]:
                    self.aim(self.probes, j, intent[j])
                    self.adopt(self.probes)
            self.aim(self.probes, 0, 0)
            for j in range(self.m):
                self.intent[j] = intent[j]
                self.held[j] = self.cover(self.probes, j, intent[j]) if intent[j] else 0
            self.strike_held()

    def scan(self, int thread):
        with nogil:
            self.drain(&self.probes[thread])

    cdef void strike_held(self) noexcept nogil:
        cdef int j
        for j in range(self.m):
            if self.held[j]:
                self.strike(j)
                self.remaining[j] -= self.held[j]
                self.uncovered -= self.held[j]

    cdef void* allocate(self, Py_ssize_t size) except NULL:
        """Zeroed memory on a cache line's edge, which lives as long as the search."""
        block = np.zeros(size + 64, np.uint8)
        cdef uint8_t[::1] view = block
        self.memory.append(block)
        return &view[-<size_t>&view[0] % 64]

    cdef void spend(self, Probe* probe, int64_t passes) noexcept nogil:
        """Count work, and give the caller a turn whenever its thread has done enough."""
        probe.work += passes * (self.n + 256)
        if probe.work >= PULSE and probe == self.probes and not self.stopped:
            probe.work = 0
            with gil:
                try:
                    self.pulse()
                except BaseException as failure:
                    self.failure = failure
                    gf_add(&self.stopped, 1)

    cdef bint recall_bounds(self) except -1:
        """Point `bounds` at those of the current intent; return whether it was met before."""
        cdef Py_ssize_t i, size = self.m * self.top
        key = (<char*>self.intent)[:self.m * sizeof(double)]
        cdef bytearray store = self.known_bounds.get(key)
        cdef bint recalled = store is not None
        if not recalled:
            if len(self.known_bounds) > max(1, REMEMBERED // size):
                self.known_bounds.popitem()
            store = self.known_bounds[key] = bytearray(size * sizeof(int64_t))
        self.bounds = <int64_t*><char*>store
        if not recalled:
            for i in range(size):
                self.bounds[i] = self.uncovered
        return recalled

    cdef void prepare(self, bint recalled) noexcept nogil:
        """List the live items, and queue the items to try, the most promising first."""
        cdef int j, a, t
        cdef int64_t bound
        self.n_live = self.n_queued = self.next_queued = 0
        for j in range(self.m):
            if self.intent[j] + TOLERANCE >= self.top:
                continue
            if self.reach[j]:
                self.live[self.n_live] = j
                self.n_live += 1
            bound = 0
            for a in range(<int>(self.intent[j] + TOLERANCE), self.top):
                bound = max(bound, self.bounds[j * self.top + a])
            if bound > self.value:
                self.queue[self.n_queued] = rank(bound, j, 0)
                self.n_queued += 1
        if self.n_live == 0:
            self.n_queued = 0
        if self.n_queued:
            self.index()
        if recalled:
            qsort(self.queue, self.n_queued, sizeof(int64_t), descending)
        for t in range(self.threads):
            self.probes[t].best = rank(self.value, 0, 0)

    cdef void drain(self, Probe* probe) noexcept nogil:
        cdef long place = gf_add(&self.next_queued, 1)
        while place < self.n_queued and self.queue[place] > probe.best:
            self.scan_item(probe, (PLACES - 1 - self.queue[place] % PLACES) // 128)
            place = gf_add(&self.next_queued, 1)

    cdef void scan_item(self, Probe* probe, int j) noexcept nogil:
        """Try the grades of item j against the probe's best, and tighten their bounds."""
        cdef int64_t* bounds = self.bounds + j * self.top
        cdef int first = <int>(self.intent[j] + TOLERANCE) + 1, last = self.top
        cdef int a, r, item, n_risers = 0
        cdef int64_t most_room = 0, most_gain = 0, kept = self.value, room, gain, bound
        cdef double b
        while last >= first and rank(bounds[last - 1], j, last) <= probe.best:
            last -= 1
        if last < first or gf_add(&self.stopped, 0):
            return

        self.aim(probe, j, last)
        for r in range(self.n_live):
            item = self.live[r]
            b = self.rise(probe, item, last if item == j else self.intent[item], self.top)
            if b > self.intent[item]:
                probe.risers[n_risers] = item
                probe.low[n_risers], probe.high[n_risers] = self.intent[item], b
                n_risers += 1
                most_room += self.reach[item]
                most_gain += self.reach[item] - self.held[item]
        self.spend(probe, 1 + n_risers + self.n_live // 16)

        for a in range(first, last + 1):
            bound = bounds[a - 1] = min(bounds[a - 1], self.value + most_gain, kept + most_room)
            if rank(bound, j, a) <= probe.best or self.stopped:
                continue
            self.aim(probe, j, a)
            room = gain = 0
            for r in range(n_risers):
                item = probe.risers[r]
                b = probe.high[r] if a == last else max(probe.low[r], a if item == j else 0)
                probe.low[r] = b if b >= probe.high[r] else self.rise(probe, item, b, probe.high[r])
                if probe.low[r] > self.intent[item]:
                    room += self.reach[item]
                    gain += self.reach[item] - self.held[item]
            self.spend(probe, 1 + n_risers)
            bound = min(self.value + gain, kept + room)
            if rank(bound, j, a) > probe.best:
                kept = self.kept(probe)
                # Replace each risen item's room by its true gain, while the candidate can win.
                bound = kept + room
                for r in range(n_risers):
                    item = probe.risers[r]
                    if rank(bound, j, a) <= probe.best:
                        break
                    if probe.low[r] > self.intent[item]:
                        bound += self.cover(probe, item, probe.low[r]) - self.reach[item]
                        if self.held[item]:
                            bound -= self.cover(probe, item, self.intent[item])
                probe.best = max(probe.best, rank(bound, j, a))
            bounds[a - 1] = min(bounds[a - 1], bound)

    cdef void advance(self, int64_t best) noexcept nogil:
        """Move to the concept of the winning candidate."""
        cdef Probe* probe = self.probes
        cdef int item, place = PLACES - 1 - best % PLACES
        self.aim(probe, place // 128, place % 128)
        for item in range(self.m):
            if self.intent[item] + TOLERANCE < self.top:
                probe.low[item] = self.rise(probe, item, self.intent[item], self.top)
            else:
                probe.low[item] = self.top
        self.value = 0
        for item in range(self.m):
            self.intent[item] = probe.low[item]
            if self.reach[item]:
                self.reach[item] = self.cover(probe, item, self.top)
            if self.intent[item] == self.top or not self.reach[item]:
                self.held[item] = self.reach[item]
            elif self.intent[item] > 0:
                self.held[item] = self.cover(probe, item, self.intent[item])
            self.value += self.held[item]
            self.spend(probe, 2)
        self.adopt(probe)

    cdef void widen(self) noexcept nogil:
        """Give every row the top grade in the current extent."""

    cdef void aim(self, Probe* probe, int j, int a) noexcept nogil:
        """Let the probe stand for the current extent narrowed by grade a of item j."""

    cdef double rise(self, Probe* probe, int item, double low, double high) noexcept nogil:
        """The item's loading under the probe's extent, known to lie from `low` to `high`."""
        return low

    cdef int64_t cover(self, Probe* probe, int item, double b) noexcept nogil:
        """The item's uncovered cells that the probe's extent reaches with loading b."""
        return 0

    cdef int64_t kept(self, Probe* probe) noexcept nogil:
        """The cells that the probe's extent covers with the current intent."""
        cdef int item
        cdef int64_t total = 0
        for item in range(self.m):
            if self.held[item]:
                total += self.cover(probe, item, self.intent[item])
                self.spend(probe, 1)
        return total

    cdef void adopt(self, Probe* probe) noexcept nogil:
        """Make the probe's extent the current one."""

    cdef void index(self) noexcept nogil:
        """Prepare whatever makes `rise` and `kept` quick at the current concept."""

    cdef void strike(self, int item) noexcept nogil:
        """Mark the item's cells under the current concept as covered."""
