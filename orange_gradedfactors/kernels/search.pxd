from libc.stdint cimport int64_t, uint8_t

from .tnorms cimport TNorm

cdef enum:
    PLACES = 1 << 24  # room for item * 128 + grade below the cover in a rank

# An item whose loading the probe's candidates may raise, and the range that it may end in.
cdef struct Riser:
    double low
    double high
    double ahead  # its loading a few grades of the candidate further on
    int64_t room  # the most cells that it can then cover
    int item
    int start  # the least grade of the candidate that may raise it
    int settled  # a grade of the candidate at which `low` is its loading

# What one thread knows about the candidate (item, grade) that it is trying.
cdef struct Probe:
    int item
    int grade
    int last  # a grade at which every riser's `high` is its loading
    int64_t best
    int64_t work
    Riser* risers
    void* scratch
    char own_cache_line[80]

# The loops that threads share.
cdef enum Job:
    LOAD
    CLIMB
    STUDY
    SCAN
    CLOSE

cdef struct Counter:
    long value
    char own_cache_line[56]


cdef inline int64_t rank(int64_t cover, int j, int a) noexcept nogil:
    """More cover first, then the lower item, then the lower grade."""
    return cover * PLACES + (PLACES - 1 - (j * 128 + a))


cdef class Search:
    cdef TNorm norm
    cdef const uint8_t[:, ::1] grades
    cdef int top, m, threads
    cdef Py_ssize_t n
    cdef readonly int64_t cells, uncovered
    cdef int64_t* remaining  # per item: uncovered cells
    cdef int64_t* held  # per item: uncovered cells that the current concept covers
    cdef int64_t* reach  # per item: those that its extent would cover with a full loading
    # On a short chain, per item and loading: the cells that the extent would cover with it; now
    # and at the empty intent. A subclass asks for these by setting `rungs` to the number of grades.
    cdef int rungs
    cdef int64_t* ladder
    cdef int64_t* first_ladder
    cdef double* intent
    cdef int64_t value
    cdef int* live  # items whose loading can still rise to some gain
    cdef int n_live
    cdef Probe* probes
    cdef int64_t* bounds
    cdef int64_t* queue
    cdef Job job
    cdef int n_tasks
    cdef Counter next_task, open, helping, stopped
    cdef list memory
    cdef dict known_bounds
    cdef object pulse, failure

    cdef void* allocate(self, Py_ssize_t size) except NULL
    cdef void spend(self, Probe* probe, int64_t passes) noexcept nogil
    cdef void give_turn(self) noexcept nogil
    cdef void share(self, Job job, int tasks) noexcept nogil
    cdef void drain(self, Probe* probe) noexcept nogil
    cdef int grow(self) except -1
    cdef bint recall_bounds(self) except -1
    cdef bint step(self, bint recalled) noexcept nogil
    cdef void scan_item(self, Probe* probe, int j) noexcept nogil
    cdef int confirm(self, Probe* probe, int count, int first, int last) noexcept nogil
    cdef void look_ahead(self, Probe* probe, int count, int64_t bound, int upto) noexcept nogil
    cdef double risen(self, Probe* probe, Riser* riser) noexcept nogil
    cdef int64_t total(self, Probe* probe, int count, int64_t bound, bint ahead) noexcept nogil
    cdef void close_item(self, Probe* probe, int item) noexcept nogil
    cdef void begin_factor(self) noexcept nogil
    cdef void strike_held(self) noexcept nogil

    # What a representation of extents provides.
    cdef int64_t load(self, int item) noexcept nogil
    cdef void widen(self) noexcept nogil
    cdef void index(self) noexcept nogil
    cdef void study(self, Probe* probe, int item) noexcept nogil
    cdef int suspects(self, Riser* risers, int j) noexcept nogil
    cdef void aim(self, Probe* probe, int j, int a) noexcept nogil
    cdef int64_t rows(self, Probe* probe) noexcept nogil
    cdef double rise(self, Probe* probe, int item, double low, double high) noexcept nogil
    cdef int64_t cover(self, Probe* probe, int item, double b) noexcept nogil
    cdef int64_t kept(self, Probe* probe) noexcept nogil
    cdef void climb(self, Probe* probe, int item, int64_t* ladder) noexcept nogil
    cdef void adopt(self, Probe* probe) noexcept nogil
    cdef void strike(self, int item) noexcept nogil
