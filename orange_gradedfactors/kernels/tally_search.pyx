"""Find-Factors on bitsets, all candidates at once: for short chains and many items.

On a wide table a candidate raises hundreds of loadings, and bounds rule out little. So the loops
are turned inside out. For each item and loading, its witnesses (the rows that forbid the loading)
tell which candidates raise the item that far, and its uncovered cells add to the cover of those
that raise it no further.

Both ask which candidates leave a row its score, which is a set of items. Few rows are read across
the items, hundreds of candidates to an instruction; few candidates are read down their columns.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from .cuts cimport LEVELS, CutSearch, at_least, cut, end_list, rows_across, wanted
from .paths cimport GROUP_ROWS, Across, Down, Term, lowest_bit
from .search cimport CLOSE, STUDY, Probe
from .tnorms cimport TNorm

cdef enum:
    DIGITS = 32  # of a cover
    # Costs, in words of a column that are read down in the same time:
    LISTING = 6  # finding a row in a bitset
    CROSSING = 2  # reading a word of its items
    TURNING = 16  # going on to another column

# Per grade a, from 1: the items j of some candidates (j, a), and their number.
cdef struct Candidates:
    uint64_t* items[LEVELS]
    int sizes[LEVELS]

# What one thread works with. A candidate's cover is its total plus what the digits say.
cdef struct Desk:
    int64_t* totals
    uint64_t* digits
    uint64_t* rows
    int32_t* listed
    Candidates some, higher


@cython.final
cdef class TallySearch(CutSearch):
    cdef Desk** desks
    cdef Candidates open_  # those that would change the concept, and might cover more
    cdef uint64_t* hopeless  # items that leave too few rows for that
    cdef int64_t* covers  # per grade and item
    # Covers at the empty intent are kept from factor to factor, less the cells struck meanwhile.
    cdef int64_t* first_covers
    cdef uint64_t* counted  # per item: the cells that they count
    cdef int64_t* n_counted
    cdef bint begun

    def __init__(self, TNorm norm, const uint8_t[:, ::1] grades, int threads, pulse):
        CutSearch.__init__(self, norm, grades, threads, pulse)
        cdef int t
        cdef Desk* desk
        self.make_across(self.path.lanes, False)
        self.make_candidates(&self.open_)
        self.hopeless = <uint64_t*>self.allocate(8 * self.item_words)
        self.covers = <int64_t*>self.allocate(8 * self.top * self.m)
        self.first_covers = <int64_t*>self.allocate(8 * self.top * self.m)
        self.counted = <uint64_t*>self.allocate(8 * self.words * self.m)
        self.n_counted = <int64_t*>self.allocate(8 * self.m)
        self.desks = <Desk**>self.allocate(threads * sizeof(Desk*))
        for t in range(threads):
            desk = self.desks[t] = <Desk*>self.allocate(sizeof(Desk))
            desk.totals = <int64_t*>self.allocate(8 * self.top * self.m)
            desk.digits = <uint64_t*>self.allocate(8 * self.top * DIGITS * self.item_words)
            desk.rows = <uint64_t*>self.allocate(8 * self.words)
            desk.listed = <int32_t*>self.allocate(4 * (self.n + GROUP_ROWS))
            self.make_candidates(&desk.some)
            self.make_candidates(&desk.higher)

    cdef int make_candidates(self, Candidates* candidates) except -1:
        cdef int a
        cdef uint64_t* items = <uint64_t*>self.allocate(8 * self.top * self.item_words)
        for a in range(1, self.top + 1):
            candidates.items[a] = items + (a - 1) * self.item_words
        return 0

    cdef int grow(self) except -1:
        cdef int item
        with nogil:
            self.begin_factor()
            while self.failure is None and self.advance():
                self.measure()
            self.aim(self.probes, 0, 0)
            for item in range(self.m):
                if self.intent[item] and self.reach[item]:
                    self.held[item] = self.cover(self.probes, item, self.intent[item])
        if self.failure is not None:
            raise self.failure
        return 0

    cdef void begin_factor(self) noexcept nogil:
        cdef int item, grade, place
        if not self.begun:
            for grade in range(1, self.top + 1):
                self.lay_across(grade)
        self.widen()
        memset(self.hopeless, 0, 8 * self.item_words)
        self.n_live = 0
        for item in range(self.m):
            self.live[self.n_live] = item
            self.n_live += self.n_counted[item] != self.remaining[item]
        self.tally()
        for place in range(self.top * self.m):
            self.first_covers[place] += -self.covers[place] if self.begun else self.covers[place]
        memcpy(self.covers, self.first_covers, 8 * self.top * self.m)
        self.begun = True

    cdef void measure(self) noexcept nogil:
        cdef int item
        self.n_live = 0
        for item in range(self.m):
            self.live[self.n_live] = item
            self.n_live += self.reach[item] > 0
        self.tally()

    cdef bint advance(self) noexcept nogil:
        """Move to the concept of the best candidate; return whether there was a better one."""
        cdef int j, a, t, item = 0, grade = 0
        for j in range(self.m):
            for a in range(1, self.top + 1):
                if self.covers[(a - 1) * self.m + j] > self.value:
                    self.value, item, grade = self.covers[(a - 1) * self.m + j], j, a
        if grade:
            self.aim(self.probes, item, grade)
            self.adopt(self.probes)
            for t in range(self.threads):
                self.aim(&self.probes[t], 0, 0)
            self.share(CLOSE, self.m)
        return grade

    cdef void close_item(self, Probe* probe, int item) noexcept nogil:
        """Here `reach` counts the item's uncovered cells in the extent."""
        self.intent[item] = self.rise(probe, item, self.intent[item], self.top)
        if self.reach[item]:
            self.reach[item] = self.in_extent(wanted(self, item))

    cdef inline int64_t in_extent(self, const uint64_t* rows) noexcept nogil:
        return self.path.weigh(cut(self, 1), 1, 0, rows, self.begin, self.end)

    cdef void tally(self) noexcept nogil:
        """Write to `covers` what each candidate covers in the live items."""
        cdef int t
        self.open_candidates()
        self.share(STUDY, self.n_live)
        memset(self.covers, 0, 8 * self.top * self.m)
        for t in range(self.threads):
            self.collect(self.desks[t])

    cdef void open_candidates(self) noexcept nogil:
        cdef int j, a, first
        cdef int64_t rows
        memset(self.open_.items[1], 0, 8 * self.top * self.item_words)
        memset(self.open_.sizes, 0, sizeof(self.open_.sizes))
        for j in range(self.m):
            first = <int>self.intent[j] + 1
            if first > self.top or self.hopeless[j // 64] >> j % 64 & 1:
                continue
            if self.value and self.norm.times[first][1]:
                rows = self.in_extent(at_least(self, j, self.norm.times[first][1]))
                if rows * self.n_live <= self.value:
                    self.hopeless[j // 64] |= <uint64_t>1 << j % 64
                    continue
            for a in range(first, self.top + 1):
                self.open_.items[a][j // 64] |= <uint64_t>1 << j % 64
                self.open_.sizes[a] += 1

    cdef void collect(self, Desk* desk) noexcept nogil:
        """Move a desk's counts to `covers`."""
        cdef uint64_t* digits = desk.digits
        cdef int a, digit, part, place
        for place in range(self.top * self.m):
            self.covers[place] += desk.totals[place]
            desk.totals[place] = 0
        for a in range(self.top):
            for digit in range(DIGITS):
                for part in range(self.item_words):
                    while digits[0]:
                        place = a * self.m + 64 * part + lowest_bit(digits[0])
                        self.covers[place] += <int64_t>1 << digit
                        digits[0] &= digits[0] - 1
                    digits += 1

    cdef void study(self, Probe* probe, int item) noexcept nogil:
        cdef uint64_t* struck = self.counted + item * self.words
        cdef const uint64_t* cells = wanted(self, item)
        cdef Py_ssize_t w
        if self.value:
            self.tally_item(probe, item, cells)
            return
        for w in range(self.words):
            struck[w] ^= cells[w]
        self.tally_item(probe, item, struck)
        memcpy(struck, cells, 8 * self.words)
        self.n_counted[item] = self.remaining[item]

    cdef void tally_item(self, Probe* probe, int item, const uint64_t* cells) noexcept nogil:
        """Count these cells of the item for each candidate, under the loading that it gives."""
        cdef Desk* desk = self.desks[probe - self.probes]
        cdef Candidates* some = &desk.some
        cdef Candidates* higher = &desk.higher
        cdef int a, b, rising, staying
        self.copy(some, &self.open_)
        for b in range(<int>self.intent[item], self.top + 1):
            rising = staying = 0
            if b < self.top:
                self.copy(higher, some)
                rising = self.keep_raisers(desk, higher, item, b + 1)
            for a in range(1, self.top + 1 if b else 0):
                if rising and higher.sizes[a]:
                    some.sizes[a] = self.path.pick(
                        some.items[a], some.items[a],
                        Term(some.items[a], some.items[a], higher.items[a]), 0, self.item_words,
                    )
                staying += some.sizes[a]
            if staying == 1 and self.value and some.items[b][item // 64] >> item % 64 & 1:
                self.aim(probe, item, b)  # only the item's own grade, as is usual high up
                desk.totals[(b - 1) * self.m + item] += self.cover(probe, item, b)
            elif staying:
                self.count_cells(desk, some, item, b, cells)
            self.spend(probe, self.n_steps[b] * (4 + self.item_words))
            if not rising:
                return
            some, higher = higher, some

    cdef inline void copy(self, Candidates* out, const Candidates* candidates) noexcept nogil:
        memcpy(out.items[1], candidates.items[1], 8 * self.top * self.item_words)
        memcpy(out.sizes, candidates.sizes, sizeof(out.sizes))

    cdef int keep_raisers(self, Desk* desk, Candidates* doubted, int item, int b) noexcept nogil:
        """Keep the candidates that raise the item to loading b; return their number."""
        cdef uint64_t own = <uint64_t>1 << item % 64
        cdef bint is_open = doubted.items[self.top][item // 64] & own != 0
        cdef const uint8_t* times = self.norm.times[b]
        cdef int a, s, c, found, left = 0
        for a in range(1, self.top + 1):
            if is_open and a >= b:  # the item's own grades need no proof
                doubted.items[a][item // 64] ^= own
                doubted.sizes[a] -= 1
            left += doubted.sizes[a]
        for s in range(self.n_steps[b]):  # the lower a score, the more candidates leave it alone
            if not left:
                break
            c = self.steps[b][s]
            found = self.pick(desk, c, self.everyone, item, times[c - 1], times[c])
            if found:
                left = self.hear(desk, doubted, left, c, found)
        for a in range(b, self.top + 1 if is_open else 0):
            doubted.items[a][item // 64] |= own
            doubted.sizes[a] += 1
            left += 1
        return left

    cdef inline int pick(
        self, Desk* desk, int c, const uint64_t* rows, int item, int low, int high
    ) noexcept nogil:
        """Put on the desk those rows of cut c whose answer is from `low` to below `high`."""
        return self.path.pick(desk.rows, rows, Term(
            cut(self, c), at_least(self, item, low), at_least(self, item, high)
        ), self.begin, self.end)

    cdef int hear(self, Desk* desk, Candidates* doubted, int left, int c, int found) noexcept nogil:
        """Clear the candidates that leave one of the desk's rows a score of c; count the rest."""
        cdef int sampled = 2 * (self.end - self.begin)
        if found > 2 * sampled and self.across_is_quicker(left, sampled):
            left = self.clear(desk, doubted, c, self.list_some(desk))
        if left:
            if self.across_is_quicker(left, found):
                return self.clear(desk, doubted, c, self.list_all(desk))
            return self.clear(desk, doubted, c, 0)
        return 0

    cdef inline int clear(self, Desk* desk, Candidates* doubted, int c, int listed) noexcept nogil:
        """Across the items if rows are listed, or else down the columns."""
        cdef int a, grade, left = 0, width = self.item_words
        cdef Across across
        cdef Down down
        for a in range(1, self.top + 1):
            if not doubted.sizes[a]:
                continue
            grade = self.norm.times[a][c]
            if not grade:
                memset(doubted.items[a], 0, 8 * width)
                doubted.sizes[a] = 0
            elif listed:
                across = Across(desk.listed, rows_across(self, 0, grade), listed)
                doubted.sizes[a] = self.path.clear_across(doubted.items[a], width, &across)
            else:
                down = self.down(desk, grade)
                doubted.sizes[a] = self.path.clear_down(doubted.items[a], width, &down)
            left += doubted.sizes[a]
        return left

    cdef void count_cells(
        self, Desk* desk, const Candidates* some, int item, int b, const uint64_t* cells
    ) noexcept nogil:
        """Add to these candidates the cells that loading b reaches from the scores they leave."""
        cdef const uint8_t* times = self.norm.times[b]
        cdef int a, s, c, grade, found, listed, cost, width = self.item_words
        cdef Across across
        cdef Down down
        for s in range(self.n_steps[b]):
            c, listed = self.steps[b][s], 0
            found = self.pick(desk, c, cells, item, times[c - 1] + 1, times[c] + 1)
            for a in range(1, self.top + 1 if found else 0):
                if not some.sizes[a]:
                    continue
                grade = self.norm.times[a][c]
                cost = (found + 2 * GROUP_ROWS) * (CROSSING * width + (0 if listed else LISTING))
                if grade and self.columns_cost(some.sizes[a]) <= cost:
                    down = self.down(desk, grade)
                    self.path.count_down(
                        some.items[a], width, &down, desk.totals + (a - 1) * self.m
                    )
                    continue
                across = Across(desk.listed, NULL, found)
                if grade:
                    across.sets = rows_across(self, 0, grade)
                    listed = listed or self.list_all(desk)
                self.path.count_across(
                    some.items[a], width, &across, desk.digits + (a - 1) * DIGITS * width
                )

    cdef inline int64_t columns_cost(self, int count) noexcept nogil:
        return count * (self.end - self.begin + TURNING)

    cdef inline bint across_is_quicker(self, int count, int rows) noexcept nogil:
        return rows * (LISTING + self.item_words) < self.columns_cost(count)

    cdef inline Down down(self, Desk* desk, int grade) noexcept nogil:
        cdef Py_ssize_t stride = (self.top + 1) * self.words
        return Down(desk.rows, at_least(self, 0, grade), stride, self.begin, self.end)

    cdef inline int list_all(self, Desk* desk) noexcept nogil:
        """List the places of the desk's rows in `across`; return their number."""
        cdef int32_t* listed = desk.listed
        cdef int w, count = 0, width = self.item_words
        cdef uint64_t rows
        for w in range(self.begin, self.end):
            rows = desk.rows[w]
            while rows:
                listed[count] = (64 * w + lowest_bit(rows)) * width
                count += 1
                rows &= rows - 1
        return end_list(self, listed, count)

    cdef inline int list_some(self, Desk* desk) noexcept nogil:
        """The same for one row of each 32, as neighbouring rows tend to be alike."""
        cdef int32_t* listed = desk.listed
        cdef int w, half, count = 0, width = self.item_words
        cdef uint64_t rows
        for w in range(self.begin, self.end):
            for half in range(2):
                rows = desk.rows[w] >> 32 * half & 0xFFFFFFFFULL
                listed[count] = (64 * w + 32 * half + lowest_bit(rows | 1ULL << 32)) * width
                count += rows != 0
        return end_list(self, listed, count)
