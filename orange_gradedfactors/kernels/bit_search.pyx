"""Find-Factors on bitsets: for short chains.

Item j is kept as the sets at_least(j, g) of rows with grade g or more, and an extent as its level
cuts. Grade a of item j narrows cut c to cut(c) & at_least(j, c (x) a); that is never stored, but
folded into each pass.

A loading cannot rise while a witness, a row that holds it down, keeps its score. A few witnesses,
read across the items, rule that rise out for most candidates at once.

On a wide table a factor takes dozens of steps, each of which changes few rows. Once that shows,
a ledger is kept of every candidate's intent, and of a bound on its gain over what it keeps. A step
only revisits the loadings that lost a witness. Under a divisible t-norm, narrowing the extent adds
nothing to the gain in an item whose loading stays, so the bound grows only by those that rise.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from .paths cimport BLOCK_WORDS, STRETCH_WORDS, Path, Term, bit_count, lowest_bit
from .search cimport STUDY, Probe, Riser, Search, rank
from .tnorms cimport TNorm

cdef enum:
    LEVELS = 32  # the longest chain
    SAMPLE = 16384  # rows, in evenly spaced words, that are also kept across the items
    BATCH = 12  # witnesses read at a time
    WORTH = 3  # candidates that a batch must rule out to cost less than testing them
    LEDGER_ITEMS = 48  # with fewer, a factor has too few steps to pay for a ledger
    LEDGER_BYTES = 1 << 28
    LEDGER_COST = 3  # of opening it, in tests of a suspect for each pair of items
    GRADES_TESTED = 5  # the most tests that a suspect counts for, as longer chains cost it more too
    SIFTED = 8  # witnesses that the ledger reads at a time

# What is known of a candidate from earlier steps of the factor.
cdef struct Entry:
    int64_t gain  # at least its cover less what it keeps; negative until it is measured
    int64_t kept  # with `grown` added, at least what it keeps

# The rows of one word of a cut.
cdef struct Rows:
    uint64_t bits
    Py_ssize_t word


cdef void transpose(uint64_t* square) noexcept nogil:
    """Turn 64 x 64 bits."""
    cdef uint64_t moved, mask = 0xFFFFFFFFULL
    cdef int i, block, apart = 32
    while apart:
        for block in range(32 // apart):
            for i in range(2 * block * apart, (2 * block + 1) * apart):
                moved = (square[i] >> apart ^ square[i + apart]) & mask
                square[i] ^= moved << apart
                square[i + apart] ^= moved
        apart >>= 1
        mask ^= mask << apart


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


cdef inline bint sift(uint64_t* items, const uint64_t** sets, int width) noexcept nogil:
    """Take SIFTED sets away from the items; return whether any are left."""
    cdef uint64_t gone, left = 0
    cdef int part, i
    for part in range(width):
        if items[part]:
            gone = 0
            for i in range(SIFTED):
                gone |= sets[i][part]
            items[part] &= ~gone
            left |= items[part]
    return left != 0


@cython.final
cdef class BitSearch(Search):
    cdef const Path* path
    cdef Py_ssize_t words, begin, end  # the extent has no row outside words begin to end
    cdef uint64_t* planes  # per item: its uncovered cells, then at_least for grades 1 to top
    cdef uint64_t* cuts
    cdef uint64_t* everyone
    cdef uint64_t** sets  # per item: at_least for grades 0 to top + 1
    # Per loading b: the least cuts c at which c (x) b takes each of its non-zero values.
    cdef int n_steps[LEVELS]
    cdef uint8_t steps[LEVELS][LEVELS]
    # Per cut c: for each row, the number of covered cells that need a score of c, a bit a plane.
    cdef uint64_t* claims
    cdef int digits
    cdef int n_claimed[LEVELS]
    cdef int depth[LEVELS]
    cdef int64_t claimed[LEVELS]
    # Sets of items, of `item_words` words each.
    cdef int item_words, spacing
    cdef uint64_t* across  # per sampled row and grade: the items where it has that grade or more
    cdef uint64_t* cleared  # per live item: the candidates that cannot raise it
    cdef uint64_t* raises  # per candidate: the items that it may raise
    cdef uint64_t* first_raises  # the same at the empty intent, where it never changes
    cdef bint indexed
    # The ledger. Candidate (j, a) has the place j * top + a - 1.
    cdef public int64_t ledger_cost
    cdef readonly bint ledger_open
    cdef bint ledger_new
    cdef int64_t n_suspected  # pairs of an item and a candidate's item, in this factor so far
    cdef int64_t grown  # what items held when the current intent rose in them
    cdef Entry* entries
    cdef int64_t* additions  # per thread and candidate: gains that are not in its entry yet
    cdef uint8_t* intents  # per candidate: its loadings, where they are above the current ones
    cdef uint8_t* known  # the current intent
    cdef uint8_t* next_up  # per item: the least loading that may gain
    cdef uint64_t* raisers  # per item, loading and grade: the items whose grade raises it that far
    cdef uint64_t* doubtful  # per thread and grade: items that no witness has cleared yet
    cdef uint64_t* last_cuts
    cdef Rows* dropped  # per cut: the rows that the last step took from it
    cdef int n_dropped[LEVELS]

    def __init__(self, TNorm norm, const uint8_t[:, ::1] grades, int threads, pulse):
        self.rungs = norm.top + 1
        Search.__init__(self, norm, grades, threads, pulse)
        cdef int b, c, j, top = self.top
        cdef Py_ssize_t words = (self.n + 64 * BLOCK_WORDS - 1) // (64 * BLOCK_WORDS) * BLOCK_WORDS
        self.path, self.words = norm.path, words
        self.digits = (<object>self.m).bit_length()
        self.planes = <uint64_t*>self.allocate(8 * words * self.m * (top + 1))
        self.cuts = <uint64_t*>self.allocate(8 * words * top)
        self.claims = <uint64_t*>self.allocate(8 * words * top * self.digits)
        self.everyone = <uint64_t*>self.allocate(8 * words)
        cdef uint64_t* nobody = <uint64_t*>self.allocate(8 * words)
        self.sets = <uint64_t**>self.allocate(self.m * (top + 2) * sizeof(uint64_t*))
        for j in range(self.m):
            for c in range(1, top + 1):
                self.sets[j * (top + 2) + c] = self.wanted(j) + c * words
            self.sets[j * (top + 2)], self.sets[j * (top + 2) + top + 1] = self.everyone, nobody
        self.item_words, self.spacing = (self.m + 63) // 64, (64 * words + SAMPLE - 1) // SAMPLE
        self.across = <uint64_t*>self.allocate(8 * self.item_words * top * min(SAMPLE, 64 * words))
        self.cleared = <uint64_t*>self.allocate(8 * self.item_words * self.m)
        self.raises = <uint64_t*>self.allocate(8 * self.item_words * self.m)
        self.first_raises = <uint64_t*>self.allocate(8 * self.item_words * self.m)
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
        if self.m >= LEDGER_ITEMS and self.spacing == 1 and norm.divisible:
            self.allocate_ledger()

    cdef int allocate_ledger(self) except -1:
        cdef Py_ssize_t candidates = self.m * self.top, width = 8 * self.item_words
        if candidates * width * (8 + self.top) > LEDGER_BYTES:
            return 0
        self.ledger_cost = LEDGER_COST
        self.entries = <Entry*>self.allocate(candidates * sizeof(Entry))
        self.additions = <int64_t*>self.allocate(8 * candidates * self.threads)
        self.intents = <uint8_t*>self.allocate(candidates * 8 * width)
        self.known = <uint8_t*>self.allocate(self.m)
        self.next_up = <uint8_t*>self.allocate(8 * width)
        self.raisers = <uint64_t*>self.allocate(candidates * self.top * width)
        self.doubtful = <uint64_t*>self.allocate(self.threads * LEVELS * width)
        self.last_cuts = <uint64_t*>self.allocate(8 * self.words * self.top)
        self.dropped = <Rows*>self.allocate(self.words * self.top * sizeof(Rows))
        return 0

    cdef inline uint64_t* wanted(self, int item) noexcept nogil:
        return self.planes + item * (self.top + 1) * self.words

    cdef inline uint64_t* at_least(self, int item, int grade) noexcept nogil:
        return self.sets[item * (self.top + 2) + grade]

    cdef inline uint64_t* cut(self, int c) noexcept nogil:
        return self.cuts + (c - 1) * self.words

    cdef inline uint64_t* claim(self, int c, int digit) noexcept nogil:
        return self.claims + ((c - 1) * self.digits + digit) * self.words

    cdef inline uint64_t* rows_across(self, Py_ssize_t sampled, int grade) noexcept nogil:
        return self.across + (sampled * self.top + grade - 1) * 64 * self.item_words

    cdef inline const uint64_t* suspected(self, int j) noexcept nogil:
        return (self.raises if self.value else self.first_raises) + j * self.item_words

    cdef inline int terms(self, Term* terms, Probe* probe, int item, int b) noexcept nogil:
        """Describe the probe's rows whose answer is at most score (x) b."""
        cdef uint64_t** sets = self.sets + item * (self.top + 2) + 1
        cdef uint64_t** within = <uint64_t**>probe.scratch
        cdef const uint8_t* times = self.norm.times[b]
        cdef int s, c, count = self.n_steps[b]
        for s in range(count):
            c = self.steps[b][s]
            terms[s] = Term(self.cut(c), within[c], sets[times[c]])
        return count

    cdef int64_t load(self, int item) noexcept nogil:
        self.path.pack(&self.grades[item, 0], self.n, self.top, self.wanted(item), self.words)
        return self.path.weigh(self.wanted(item), 1, 0, self.everyone, 0, self.words)

    cdef void widen(self) noexcept nogil:
        cdef int c
        self.begin, self.end = 0, self.words
        self.ledger_open, self.n_suspected = False, 0
        for c in range(1, self.top + 1):
            memcpy(self.cut(c), self.everyone, 8 * self.words)

    cdef void index(self) noexcept nogil:
        cdef int r, c
        cdef int64_t tests = self.n_suspected * min(self.top, GRADES_TESTED)
        if self.entries != NULL and self.value != 0 and tests >= self.ledger_cost * self.m * self.m:
            self.update_ledger()
        elif self.value:
            self.find_suspects(self.raises)
        elif not self.indexed:
            self.lay_across()
            self.find_suspects(self.first_raises)
            self.indexed = True
        memset(self.n_claimed, 0, sizeof(self.n_claimed))
        memset(self.depth, 0, sizeof(self.depth))
        for r in range(self.m):
            if self.held[r]:
                self.add_claims(r)
                self.spend(self.probes, 4)
        for c in range(1, self.top + 1):
            while self.depth[c] and not self.count(self.claim(c, self.depth[c] - 1), self.everyone):
                self.depth[c] -= 1
            self.claimed[c] = self.weigh(c, self.everyone)

    cdef inline int64_t count(self, const uint64_t* some, const uint64_t* rows) noexcept nogil:
        return self.path.weigh(some, 1, 0, rows, self.begin, self.end)

    cdef void lay_across(self) noexcept nogil:
        cdef uint64_t square[64]
        cdef uint64_t* out
        cdef Py_ssize_t w = 0
        cdef int grade, part, i, j
        while w < self.words:
            for grade in range(1, self.top + 1):
                out = self.rows_across(w // self.spacing, grade)
                for part in range(self.item_words):
                    for i in range(64):
                        j = 64 * part + i
                        square[i] = self.at_least(j, grade)[w] if j < self.m else ~<uint64_t>0
                    transpose(square)
                    for i in range(64):
                        out[i * self.item_words + part] = square[i]
            w += self.spacing

    cdef void find_suspects(self, uint64_t* raises) noexcept nogil:
        cdef int r, part, item, width = self.item_words
        cdef uint64_t open_
        self.share(STUDY, self.n_live)
        memset(raises, 0, 8 * width * self.m)
        for r in range(self.n_live):
            item = self.live[r]
            for part in range(width):
                open_ = ~self.cleared[item * width + part]
                self.n_suspected += bit_count(open_) if self.value else 0
                while open_:
                    raises[(64 * part + lowest_bit(open_)) * width + item // 64] |= (
                        <uint64_t>1 << item % 64
                    )
                    open_ &= open_ - 1

    cdef void study(self, Probe* probe, int item) noexcept nogil:
        cdef int b
        if not self.ledger_open:
            self.clear_candidates(item)
            return
        for b in range(self.known[item] + 1, self.rungs):
            if self.ledger_new or self.lost_witness(item, b):
                self.enter_raisers(probe, item, b, self.find_raisers(probe, item, b))

    cdef void clear_candidates(self, int item) noexcept nogil:
        """A witness with score c keeps it under every candidate where it has grade c or more."""
        cdef const uint64_t* batch[BATCH + 1]
        cdef const uint64_t* cut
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
            cut, enough = self.cut(c), self.at_least(item, self.norm.times[b][c])
            w, sample = first * self.spacing, self.rows_across(first, c)
            while w < self.end:
                rows = cut[w] & ~enough[w]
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
                sample += self.top * 64 * width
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

    cdef void aim(self, Probe* probe, int j, int a) noexcept nogil:
        cdef int c
        probe.item, probe.grade = j, a
        for c in range(1, self.top + 1):
            (<uint64_t**>probe.scratch)[c] = self.at_least(j, self.norm.times[a][c])

    cdef int64_t rows(self, Probe* probe) noexcept nogil:
        return self.count(self.cut(1), (<uint64_t**>probe.scratch)[1])

    cdef double rise(self, Probe* probe, int item, double low, double high) noexcept nogil:
        cdef uint64_t** sets = self.sets + item * (self.top + 2)
        cdef uint64_t** within = <uint64_t**>probe.scratch
        cdef int c = self.top, floor = <int>low, b = <int>high
        # Each cut allows a loading up to c -> its least answer. The top cut mostly settles it.
        while b > floor and self.norm.times[c][b]:
            b = min(b, self.norm.implies[c][self.path.least(
                self.cut(c), within[c], sets, self.norm.times[c][floor], self.norm.times[c][b],
                self.begin, self.end,
            )])
            c -= 1
        return b

    cdef int64_t cover(self, Probe* probe, int item, double b) noexcept nogil:
        cdef Term terms[LEVELS]
        cdef int count = self.terms(terms, probe, item, <int>b)
        return self.path.count(self.wanted(item), terms, count, self.begin, self.end)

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
                    count = self.terms(terms, probe, item, b)
                    counts[b] += self.path.count(self.wanted(item), terms, count, start, end)
            start = end
        memcpy(ladder + lowest, counts + lowest, (self.rungs - lowest) * sizeof(int64_t))

    cdef int64_t kept(self, Probe* probe) noexcept nogil:
        cdef int c
        cdef int64_t total = 0
        cdef const uint64_t* within
        for c in range(1, self.top + 1):
            within = (<uint64_t**>probe.scratch)[c]
            total += self.claimed[c] if within == self.everyone else self.weigh(c, within)
        return total

    cdef inline int64_t weigh(self, int c, const uint64_t* rows) noexcept nogil:
        """The claims of these rows on cut c."""
        if not self.depth[c]:
            return 0
        return self.path.weigh(
            self.claim(c, 0), self.depth[c], self.words, rows, self.begin, self.end
        )

    cdef void adopt(self, Probe* probe) noexcept nogil:
        cdef int c
        cdef Py_ssize_t w, begin = self.begin, end = self.end
        cdef uint64_t* cut
        cdef const uint64_t* within
        for c in range(self.top, 0, -1):
            cut, within = self.cut(c), (<uint64_t**>probe.scratch)[c]
            for w in range(begin, end):
                cut[w] &= within[w]
        cut = self.cut(1)
        while begin < end and not cut[begin]:
            begin += 1
        while begin < end and not cut[end - 1]:
            end -= 1
        self.begin = begin // BLOCK_WORDS * BLOCK_WORDS
        self.end = (end + BLOCK_WORDS - 1) // BLOCK_WORDS * BLOCK_WORDS

    cdef void add_claims(self, int item) noexcept nogil:
        cdef const uint64_t* wanted = self.wanted(item)
        cdef const uint64_t* cut
        cdef const uint64_t* higher
        cdef uint64_t* plane
        cdef uint64_t carry[BLOCK_WORDS]
        cdef uint64_t old
        cdef Py_ssize_t i, block, w, words = self.words
        cdef int s, c, _, digits, b = <int>self.intent[item]
        for s in range(self.n_steps[b]):
            c = self.steps[b][s]
            cut, higher = self.cut(c), self.at_least(item, self.norm.times[b][c] + 1)
            self.n_claimed[c] += 1
            if self.n_claimed[c] >> self.depth[c]:
                memset(self.claim(c, self.depth[c]) + self.begin, 0, 8 * (self.end - self.begin))
                self.depth[c] += 1
            digits = self.depth[c]
            for block in range(self.begin // BLOCK_WORDS, self.end // BLOCK_WORDS):
                w = block * BLOCK_WORDS
                plane = self.claim(c, 0) + w
                for i in range(BLOCK_WORDS):
                    carry[i] = wanted[w + i] & cut[w + i] & ~higher[w + i]
                for _ in range(digits):
                    for i in range(BLOCK_WORDS):
                        old = plane[i]
                        plane[i] = old ^ carry[i]
                        carry[i] &= old
                    plane += words

    cdef void strike(self, int item) noexcept nogil:
        cdef uint64_t* wanted = self.wanted(item)
        cdef const uint64_t* cut
        cdef const uint64_t* higher
        cdef Py_ssize_t w, end = self.end
        cdef int s, c, b = <int>self.intent[item]
        for s in range(self.n_steps[b]):
            c = self.steps[b][s]
            cut, higher = self.cut(c), self.at_least(item, self.norm.times[b][c] + 1)
            for w in range(self.begin, end):
                wanted[w] &= ~cut[w] | higher[w]

    cdef void update_ledger(self) noexcept nogil:
        cdef Py_ssize_t w, candidates = self.m * self.top
        cdef int c, r
        cdef uint64_t rows
        self.ledger_new, self.ledger_open = not self.ledger_open, True
        if self.ledger_new:
            memset(self.additions, 0, 8 * candidates * self.threads)
            memset(self.intents, 0, candidates * 64 * self.item_words)
            memset(self.raisers, 0, candidates * self.top * 8 * self.item_words)
            self.grown = 0
            for w in range(candidates):
                self.entries[w] = Entry(-1, self.value)
        for r in range(self.m):
            if self.known[r] != self.intent[r] and not self.ledger_new:
                self.grown += self.held[r]
            self.known[r] = <uint8_t>self.intent[r]
        memset(self.next_up, LEVELS, 64 * self.item_words)
        for r in range(self.n_live):
            self.next_up[self.live[r]] = self.known[self.live[r]] + 1
        for c in range(1, self.rungs):
            self.n_dropped[c] = 0
            for w in range(self.words):
                rows = self.last_cuts[(c - 1) * self.words + w] & ~self.cut(c)[w]
                self.dropped[(c - 1) * self.words + self.n_dropped[c]] = Rows(rows, w)
                self.n_dropped[c] += rows != 0
        memcpy(self.last_cuts, self.cuts, 8 * self.words * self.top)
        self.share(STUDY, self.n_live)

    cdef inline uint64_t* raising(self, int item, int b, int a) noexcept nogil:
        return self.raisers + ((item * self.top + b - 1) * self.top + a - 1) * self.item_words

    cdef inline uint64_t* doubted(self, Probe* probe, int a) noexcept nogil:
        return self.doubtful + ((probe - self.probes) * LEVELS + a) * self.item_words

    cdef bint lost_witness(self, int item, int b) noexcept nogil:
        """Whether the last step took a row from the least cut in which it forbids loading b."""
        cdef const uint64_t* low
        cdef const uint64_t* enough
        cdef const Rows* rows
        cdef int s, c, r
        for s in range(self.n_steps[b]):
            c = self.steps[b][s]
            low = self.at_least(item, self.norm.times[b][c - 1])
            enough = self.at_least(item, self.norm.times[b][c])
            rows = self.dropped + (c - 1) * self.words
            for r in range(self.n_dropped[c]):
                if rows[r].bits & low[rows[r].word] & ~enough[rows[r].word]:
                    return True
        return False

    cdef int find_raisers(self, Probe* probe, int item, int b) noexcept nogil:
        """Leave in `doubted` who newly raises the item to b; return the grades that do, as bits."""
        cdef Py_ssize_t batch[SIFTED]
        cdef const uint64_t* low
        cdef const uint64_t* enough
        cdef const uint64_t* cut
        cdef const uint64_t* known
        cdef const uint64_t* below
        cdef uint64_t* doubted
        cdef uint64_t rows, some
        cdef Py_ssize_t w
        cdef int a, s, c, part, count, grades = 0, width = self.item_words
        for a in range(1, self.rungs):
            doubted, known, some = self.doubted(probe, a), self.raising(item, b, a), 0
            below = self.raising(item, b - 1, a) if b > self.next_up[item] else NULL
            for part in range(width):
                doubted[part] = (below[part] if below else ~<uint64_t>0) & ~known[part]
                some |= doubted[part]
            grades |= (some != 0) << (a - 1)
        for s in range(self.n_steps[b]):
            c, count = self.steps[b][s], 0
            cut, low = self.cut(c), self.at_least(item, self.norm.times[b][c - 1])
            enough = self.at_least(item, self.norm.times[b][c])
            for w in range(self.begin, self.end):
                rows = cut[w] & low[w] & ~enough[w]
                while rows:
                    batch[count] = (w * self.top * 64 + lowest_bit(rows)) * width
                    rows &= rows - 1
                    count += 1
                    if count == SIFTED:
                        grades, count = self.hear(probe, grades, c, batch, count), 0
                        if not grades:
                            return 0
            if count:
                grades = self.hear(probe, grades, c, batch, count)
        return grades

    cdef inline int hear(
        self, Probe* probe, int grades, int c, const Py_ssize_t* witnesses, int count
    ) noexcept nogil:
        """Clear the candidates that leave a witness in cut c; return the grades still doubted."""
        cdef const uint64_t* sets[SIFTED]
        cdef int a, i, needed
        for a in range(1, self.rungs):
            if grades >> (a - 1) & 1:
                needed = self.norm.times[a][c]
                for i in range(SIFTED if needed else 0):
                    sets[i] = self.rows_across(0, needed) + witnesses[min(i, count - 1)]
                if not needed or not sift(self.doubted(probe, a), sets, self.item_words):
                    grades ^= 1 << (a - 1)
        return grades

    cdef void enter_raisers(self, Probe* probe, int item, int b, int grades) noexcept nogil:
        cdef int64_t* additions = self.additions + (probe - self.probes) * self.m * self.top
        cdef bint gains = self.ladder[item * self.rungs + b] > 0
        cdef uint64_t items
        cdef Py_ssize_t place
        cdef int a, j, part
        for a in range(1, self.rungs):
            for part in range(self.item_words if grades >> (a - 1) & 1 else 0):
                items = self.doubted(probe, a)[part]
                self.raising(item, b, a)[part] |= items
                self.spend(probe, bit_count(items))
                while items:
                    j = 64 * part + lowest_bit(items)
                    items &= items - 1
                    place = j * self.top + a - 1
                    self.intents[place * 64 * self.item_words + item] = b
                    if gains and self.entries[place].gain >= 0:
                        self.aim(probe, j, a)
                        additions[place] += self.cover(probe, item, b)

    cdef void scan_item(self, Probe* probe, int j) noexcept nogil:
        cdef Entry* entry
        cdef Py_ssize_t place, candidates = self.m * self.top
        cdef int64_t kept = self.value
        cdef int a, t
        if not self.ledger_open:
            Search.scan_item(self, probe, j)
            return
        for a in range(self.known[j] + 1, self.rungs):
            place = j * self.top + a - 1
            if rank(self.bounds[place], j, a) <= probe.best:
                continue
            entry = &self.entries[place]
            for t in range(self.threads):
                entry.gain += self.additions[t * candidates + place]
                self.additions[t * candidates + place] = 0
            kept = min(kept, entry.kept + self.grown)
            if entry.gain < 0 or rank(kept + entry.gain, j, a) > probe.best:
                self.aim(probe, j, a)
                kept = self.kept(probe)
                entry.kept = kept - self.grown
                if entry.gain < 0 or rank(kept + entry.gain, j, a) > probe.best:
                    entry.gain = self.gain(probe, self.intents + place * 64 * self.item_words)
                    probe.best = max(probe.best, rank(kept + entry.gain, j, a))
            self.bounds[place] = min(self.bounds[place], kept + entry.gain)

    cdef int64_t gain(self, Probe* probe, const uint8_t* intent) noexcept nogil:
        """What the probe's extent covers with this intent, beyond what it keeps."""
        cdef uint64_t loadings, needed, signs = 0x8080808080808080ULL
        cdef int64_t total = 0
        cdef int eight, item
        for eight in range(8 * self.item_words):
            memcpy(&loadings, intent + 8 * eight, 8)
            memcpy(&needed, self.next_up + 8 * eight, 8)
            if not ((loadings | signs) - needed) & signs:
                continue
            for item in range(8 * eight, 8 * eight + 8):
                if intent[item] >= self.next_up[item]:
                    total += self.cover(probe, item, intent[item])
                    if self.held[item]:
                        total -= self.cover(probe, item, self.known[item])
            self.spend(probe, 4)
        return total
