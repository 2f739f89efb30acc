from libc.stdint cimport int64_t, uint8_t

from .tnorms cimport TNorm

# What one thread knows about the candidate (item, grade) that it is trying.
cdef struct Probe:
    int item
    int grade
    int64_t best
    int64_t work
    int* risers
    double* low
    double* high
    void* scratch
    char own_cache_line[72]


cdef class Search:
    cdef TNorm norm
    cdef int top, m, threads
    cdef Py_ssize_t n
    cdef readonly int64_t cells, uncovered
    cdef int64_t* remaining  # per item: uncovered cells
    cdef int64_t* held  # per item: uncovered cells that the current concept covers
    cdef int64_t* reach  # per item: those that its extent would cover with a full loading
    cdef double* intent
    cdef int64_t value
    cdef int* live  # items whose loading can still rise to some gain
    cdef int n_live
    cdef Probe* probes
    cdef int64_t* bounds
    cdef int64_t* queue
    cdef int n_queued
    cdef long next_queued
    cdef long stopped
    cdef list memory
    cdef dict known_bounds
    cdef object pulse, failure

    cdef void strike_held(self) noexcept nogil
    cdef void* allocate(self, Py_ssize_t size) except NULL
    cdef void spend(self, Probe* probe, int64_t passes) noexcept nogil
    cdef bint recall_bounds(self) except -1
    cdef void prepare(self, bint recalled) noexcept nogil
    cdef void scan_item(self, Probe* probe, int j) noexcept nogil
    cdef void drain(self, Probe* probe) noexcept nogil
    cdef void advance(self, int64_t best) noexcept nogil

    # What a representation of extents provides.
    cdef void widen(self) noexcept nogil
    cdef void aim(self, Probe* probe, int j, int a) noexcept nogil
    cdef double rise(self, Probe* probe, int item, double low, double high) noexcept nogil
    cdef int64_t cover(self, Probe* probe, int item, double b) noexcept nogil
    cdef int64_t kept(self, Probe* probe) noexcept nogil
    cdef void adopt(self, Probe* probe) noexcept nogil
    cdef void index(self) noexcept nogil
    cdef void strike(self, int item) noexcept nogil
