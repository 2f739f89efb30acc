"""Find-Factors, from Belohlavek and Vychodil, "Discovery of factors in matrices with grades".

A factor grows from the empty intent by the candidate (item j, grade a) whose concept covers the
most uncovered cells. The choice is the paper's; most candidates are just never measured in full:

- A candidate's cover is what it keeps of the current cover, plus gains in the items whose
  loading rises. Only items with uncovered cells in the extent can gain.
- A higher grade of the same item keeps no more and raises no fewer loadings, so the item's top
  grade names every item that can rise.
- What a loading could cover in the current extent bounds what it covers in a narrower one.
- Cover only falls as factors are added, so bounds found at an intent hold when it comes again.

Subclasses hold the extents: `CutSearch` as level cuts, `DenseSearch` as columns.
"""

from libc.stdlib cimport qsort
from libc.string cimport memcpy

import numpy as np

from .tnorms cimport TOLERANCE

cdef extern from "atomics.h" nogil:
    long gf_add(long* counter, long amount)
    long gf_read(long* counter)
    void gf_yield()

cdef enum:
    PULSE = 1 << 27  # rows passed over between two calls of the pulse
    REMEMBERED = 1 << 20  # bounds kept, over all intents
    SPAN = 8  # grades of a long chain that are ruled out together
    SPINS = 1000  # looks at a counter before the core is offered to other programs


cdef int descending(const void* a, const void* b) noexcept nogil:
    cdef int64_t x = (<const int64_t*>a)[0], y = (<const int64_t*>b)[0]
    return (x < y) - (x > y)


cdef inline void wait(int* spins) noexcept nogil:
    spins[0] += 1
    if spins[0] % SPINS == 0:
        spins[0] = 0
        gf_yield()


cdef inline int64_t room_of(Search search, int item, double b) noexcept nogil:
    """The most cells of the item that a loading of b can cover from here on."""
    return search.ladder[item * search.rungs + <int>b] if search.rungs else search.reach[item]


cdef class Search:
    """The state of one run. `pulse()` is called now and then, and may raise to end the run.

    One thread calls `start`, then `next_factor` and `take`, then `stop`. Meanwhile, others may
    `assist`. Steps last microseconds, so those spin rather than sleep between them.
    """

    def __init__(self, TNorm norm, const uint8_t[:, ::1] grades, int threads, pulse):
        cdef int t
        self.norm, self.top, self.threads, self.pulse = norm, norm.top, threads, pulse
        self.grades, self.m, self.n = grades, grades.shape[0], grades.shape[1]
        self.memory, self.known_bounds = [], {}
        self.remaining = <int64_t*>self.allocate(self.m * sizeof(int64_t))
        self.held = <int64_t*>self.allocate(self.m * sizeof(int64_t))
        self.reach = <int64_t*>self.allocate(self.m * sizeof(int64_t))
        self.queue = <int64_t*>self.allocate(self.m * sizeof(int64_t))
        self.ladder = <int64_t*>self.allocate(2 * self.m * self.rungs * sizeof(int64_t))
        self.first_ladder = self.ladder + self.m * self.rungs
        for t in range(self.m * self.rungs):
            self.first_ladder[t] = self.n + 1 if t % self.rungs else 0
        self.intent = <double*>self.allocate(self.m * sizeof(double))
        self.live = <int*>self.allocate(self.m * sizeof(int))
        self.probes = <Probe*>self.allocate(threads * sizeof(Probe))
        for t in range(threads):
            self.probes[t].risers = <Riser*>self.allocate(self.m * sizeof(Riser))

    def start(self):
        cdef int j
        with nogil:
            self.share(LOAD, self.m)
            for j in range(self.m):
                self.cells += self.remaining[j]
        self.uncovered = self.cells
        if self.failure is not None:
            raise self.failure

    def assist(self, int thread):
        """Help on this thread, numbered from 1, until the search is stopped."""
        cdef int spins = 0
        with nogil:
            while not gf_read(&self.stopped.value):
                if gf_read(&self.open.value) and gf_read(&self.next_task.value) < gf_read(
                    &self.open.value
                ):
                    gf_add(&self.helping.value, 1)
                    if gf_read(&self.open.value):
                        self.drain(&self.probes[thread])
                    gf_add(&self.helping.value, -1)
                wait(&spins)

    def stop(self):
        gf_add(&self.stopped.value, 1)

    def next_factor(self, double[::1] intent):
        """Find a factor, write its intent and strike out the cells that it covers."""
        cdef int j
        self.value = 0
        for j in range(self.m):
            self.intent[j], self.held[j], self.reach[j] = 0, 0, self.remaining[j]
        self.grow()
        with nogil:
            self.strike_held()
        for j in range(self.m):
            intent[j] = self.intent[j]

    cdef int grow(self) except -1:
        """Go from the empty intent to the factor's, and leave in `held` what it covers."""
        cdef bint recalled, growing = True
        while growing:
            recalled = self.recall_bounds()
            with nogil:
                if self.value == 0:
                    self.begin_factor()
                growing = self.step(recalled)
            if self.failure is not None:
                raise self.failure
        return 0

    cdef void begin_factor(self) noexcept nogil:
        cdef int j
        self.widen()
        if self.rungs:
            for j in range(self.threads):
                self.aim(&self.probes[j], 0, 0)
            self.share(CLIMB, self.m)
            memcpy(self.ladder, self.first_ladder, self.m * self.rungs * sizeof(int64_t))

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
        if probe.work >= PULSE and probe == self.probes:
            probe.work = 0
            self.give_turn()

    cdef void give_turn(self) noexcept nogil:
        with gil:
            try:
                if self.failure is None:
                    self.pulse()
            except BaseException as failure:
                self.failure = failure
                self.stop()

    cdef void share(self, Job job, int tasks) noexcept nogil:
        """Do a job's tasks, with any thread that comes to help."""
        cdef int spins = 0
        self.job, self.n_tasks = job, tasks
        if self.threads == 1:
            self.next_task.value = 0
            self.drain(self.probes)
            return
        gf_add(&self.next_task.value, -gf_read(&self.next_task.value))
        gf_add(&self.open.value, tasks)
        self.drain(self.probes)
        gf_add(&self.open.value, -tasks)
        while gf_read(&self.helping.value):
            wait(&spins)

    cdef void drain(self, Probe* probe) noexcept nogil:
        # Small tasks are taken a few at a time, as the counter is slow to pass between cores.
        cdef int task, some = self.n_tasks
        if self.threads > 1:
            some = 1 + 20_000 // (self.n + 6000) * (1 + self.n_tasks // (16 * self.threads))
        cdef long first = gf_add(&self.next_task.value, some)
        while first < self.n_tasks:
            for task in range(first, min(first + some, self.n_tasks)):
                if gf_read(&self.stopped.value):
                    return
                if self.job == SCAN:
                    if self.queue[task] > probe.best:
                        self.scan_item(probe, (PLACES - 1 - self.queue[task] % PLACES) // 128)
                    continue
                if self.job == LOAD:
                    self.remaining[task] = self.load(task)
                elif self.job == CLIMB:
                    if self.first_ladder[(task + 1) * self.rungs - 1] != self.remaining[task]:
                        self.climb(probe, task, self.first_ladder + task * self.rungs)
                elif self.job == STUDY:
                    self.study(probe, self.live[task])
                else:
                    self.close_item(probe, task)
                self.spend(probe, 4)
            first = gf_add(&self.next_task.value, some)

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

    cdef bint step(self, bint recalled) noexcept nogil:
        """Move to the concept of the best candidate; return whether there was a better one."""
        cdef int j, a, t, queued = 0
        cdef int64_t bound, best = rank(self.value, 0, 0)
        self.n_live = 0
        for j in range(self.m):
            if self.intent[j] + TOLERANCE >= self.top:
                continue
            self.live[self.n_live] = j
            self.n_live += self.reach[j] > 0
            bound = 0
            for a in range(<int>(self.intent[j] + TOLERANCE), self.top):
                bound = max(bound, self.bounds[j * self.top + a])
            self.queue[queued] = rank(bound, j, 0)
            queued += bound > self.value
        if not queued or not self.n_live:
            return False
        if recalled:
            qsort(self.queue, queued, sizeof(int64_t), descending)
        self.index()
        for t in range(self.threads):
            self.probes[t].best = best
        self.share(SCAN, queued)
        for t in range(self.threads):
            best = max(best, self.probes[t].best)
        if best // PLACES == self.value:
            return False

        j = PLACES - 1 - best % PLACES
        for t in range(self.threads):
            self.aim(&self.probes[t], j // 128, j % 128)
        self.share(CLOSE, self.m)
        self.adopt(self.probes)
        self.value = 0
        for j in range(self.m):
            self.value += self.held[j]
        return True

    cdef void scan_item(self, Probe* probe, int j) noexcept nogil:
        """Try the grades of item j against the probe's best, and tighten their bounds."""
        cdef int64_t* bounds = self.bounds + j * self.top
        cdef Riser* risers = probe.risers
        cdef Riser* riser
        cdef int first = <int>(self.intent[j] + TOLERANCE) + 1, last = self.top
        cdef int a, r, count = self.suspects(risers, j), active = 0, tried = 0
        cdef int64_t gain = 0, kept = self.value, room, rows, bound
        for r in range(count):
            gain += self.reach[risers[r].item] - self.held[risers[r].item]
        while last >= first:
            bounds[last - 1] = min(bounds[last - 1], self.value + gain)
            if rank(bounds[last - 1], j, last) > probe.best:
                break
            last -= 1
        while first < last and rank(bounds[first - 1], j, first) <= probe.best:
            first += 1
        if last < first:
            return
        self.aim(probe, j, first)
        rows = self.rows(probe) if count > 2 and self.top == 1 else self.n
        count = self.confirm(probe, count if rows else 0, first, last)

        for a in range(first, last + 1):
            if rank(bounds[a - 1], j, a) <= probe.best or gf_read(&self.stopped.value):
                continue
            self.aim(probe, j, a)
            while active < count and risers[active].start <= a:
                active += 1
            room = gain = 0
            for r in range(active):
                riser = &risers[r]
                if riser.item == j and self.rungs:
                    riser.low = self.risen(probe, riser)
                    riser.settled = a
                riser.room = room_of(
                    self, riser.item, riser.low if riser.settled == a else riser.high
                )
                gain += riser.room - self.held[riser.item]
                riser.room = min(riser.room, rows)
                room += riser.room
            bound = min(self.value + gain, kept + room)
            if rank(bound, j, a) > probe.best:
                kept = self.kept(probe)
                if a > tried and last - a >= SPAN and not self.rungs:
                    tried = a + SPAN - 1
                    self.look_ahead(probe, count, kept + room, tried)
                bound = bounds[a - 1]
                if rank(bound, j, a) > probe.best:
                    bound = self.total(probe, active, kept + room, False)
                    probe.best = max(probe.best, rank(bound, j, a))
            bounds[a - 1] = min(bounds[a - 1], bound)

    cdef int confirm(self, Probe* probe, int count, int first, int last) noexcept nogil:
        """Keep the suspects that the last grade does raise, those that rise earliest first."""
        cdef Riser* risers = probe.risers
        cdef int a, r, item, before, kept = 0, j = probe.item
        cdef double low, high
        self.aim(probe, j, last)
        for r in range(count):
            item = risers[r].item
            low, high = self.intent[item], self.top
            if first < last:
                high = self.rise(probe, item, last if item == j else low, high)
            risers[kept] = Riser(low, high, 0, 0, item, first, 0)
            kept += high > low
        self.spend(probe, 1 + kept + count // 16)
        count = kept
        a = last - 1 if self.rungs else 0
        while a >= first and count > 1:
            self.aim(probe, j, a)
            before = count
            for r in range(count - 1, -1, -1):
                item, low = risers[r].item, risers[r].low
                if item != j and self.rise(probe, item, low, low + 1) == low:
                    count -= 1
                    risers[r].start = a + 1
                    risers[r], risers[count] = risers[count], risers[r]
            a = a - 1 if 8 * count < 7 * before else 0
        probe.last = last if first < last else 0
        return kept

    cdef void look_ahead(self, Probe* probe, int count, int64_t bound, int upto) noexcept nogil:
        """Bound the grades up to `upto` at once: by this one's extent with that one's intent."""
        cdef int r, j = probe.item, a = probe.grade
        if rank(bound, j, a) > probe.best:
            self.aim(probe, j, upto)
            for r in range(count):
                probe.risers[r].ahead = self.risen(probe, &probe.risers[r])
            self.aim(probe, j, a)
            bound = self.total(probe, count, bound, True)
        for r in range(j * self.top + a - 1, j * self.top + upto):
            self.bounds[r] = min(self.bounds[r], bound)

    cdef double risen(self, Probe* probe, Riser* riser) noexcept nogil:
        """The riser's loading under the probe's candidate."""
        cdef double low = max(riser.low, probe.grade if riser.item == probe.item else 0)
        if probe.grade == probe.last or low >= riser.high:
            return riser.high
        if riser.settled == probe.grade:
            return low
        return self.rise(probe, riser.item, low, riser.high)

    cdef int64_t total(self, Probe* probe, int count, int64_t bound, bint ahead) noexcept nogil:
        """Replace each riser's room in `bound` by its true gain, while the candidate can win."""
        cdef Riser* riser
        cdef double b
        cdef bint own
        cdef int r
        for r in range(count):
            if rank(bound, probe.item, probe.grade) <= probe.best:
                break
            riser = &probe.risers[r]
            if ahead:
                b = riser.ahead
            else:
                b = riser.low = self.risen(probe, riser)
            bound -= riser.room
            own = riser.item == probe.item
            if b > self.intent[riser.item]:
                if self.rungs and self.norm.divisible and own and b == probe.grade:
                    bound += room_of(self, riser.item, b)  # narrowing loses none of these cells
                else:
                    bound += self.cover(probe, riser.item, b)
                if self.held[riser.item]:
                    bound -= self.cover(probe, riser.item, self.intent[riser.item])
            self.spend(probe, 2)
        return bound

    cdef void close_item(self, Probe* probe, int item) noexcept nogil:
        """Bring one item's figures to the probe's concept."""
        cdef double b = self.intent[item]
        b = self.rise(probe, item, b, self.top) if b + TOLERANCE < self.top else self.top
        self.intent[item] = b
        if not self.reach[item]:
            return
        if self.rungs:
            self.climb(probe, item, self.ladder + item * self.rungs)
            self.reach[item] = room_of(self, item, self.top)
            self.held[item] = room_of(self, item, b)
        else:
            self.reach[item] = self.cover(probe, item, self.top)
            if b > 0:
                self.held[item] = self.reach[item] if b == self.top else self.cover(probe, item, b)

    cdef int64_t load(self, int item) noexcept nogil:
        """Take in an item's answers; return how many there are to cover."""
        return 0

    cdef void widen(self) noexcept nogil:
        """Give every row the top grade in the current extent."""

    cdef void index(self) noexcept nogil:
        """Prepare whatever makes `suspects`, `rise` and `kept` quick at the current concept."""

    cdef void study(self, Probe* probe, int item) noexcept nogil:
        """The part of `index` for one live item, which it may share as the job STUDY."""

    cdef int suspects(self, Riser* risers, int j) noexcept nogil:
        """Write the live items that a grade of item j may raise; return their number."""
        cdef int r
        for r in range(self.n_live):
            risers[r].item = self.live[r]
        return self.n_live

    cdef void aim(self, Probe* probe, int j, int a) noexcept nogil:
        """Let the probe stand for the current extent narrowed by grade a of item j."""

    cdef int64_t rows(self, Probe* probe) noexcept nogil:
        """At least the number of rows in the probe's extent."""
        return self.n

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

    cdef void climb(self, Probe* probe, int item, int64_t* ladder) noexcept nogil:
        """Write `cover` for each loading from the item's own up, where it is not zero already."""

    cdef void adopt(self, Probe* probe) noexcept nogil:
        """Make the probe's extent the current one."""

    cdef void strike(self, int item) noexcept nogil:
        """Mark the item's cells under the current concept as covered."""
