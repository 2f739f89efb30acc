from libc.stdint cimport int32_t, uint8_t, uint64_t

from .paths cimport GROUP_ROWS, Path
from .search cimport Probe, Search

cdef enum:
    LEVELS = 32  # the longest chain


cdef class CutSearch(Search):
    cdef const Path* path
    cdef Py_ssize_t words, begin, end  # the extent has no row outside words begin to end
    cdef uint64_t* planes  # per item: its uncovered cells, then at_least for grades 1 to top
    cdef uint64_t* cuts
    cdef uint64_t* everyone
    cdef uint64_t** sets  # per item: at_least for grades 0 to top + 1
    # Per loading b: the least cuts c at which c (x) b takes each of its non-zero values.
    cdef int n_steps[LEVELS]
    cdef uint8_t steps[LEVELS][LEVELS]
    # Sets of items, of `item_words` words each. One word of rows in `spacing` is laid across.
    cdef int item_words, spacing
    # Per grade from 1 and sampled row: the items where it has that grade or more.
    cdef uint64_t* across
    cdef Py_ssize_t across_words  # of one grade

    cdef int make_across(self, int lanes, bint sampling) except -1
    cdef void lay_across(self, int grade) noexcept nogil


cdef inline uint64_t* wanted(CutSearch search, int item) noexcept nogil:
    return search.planes + item * (search.top + 1) * search.words


cdef inline uint64_t* at_least(CutSearch search, int item, int grade) noexcept nogil:
    return search.sets[item * (search.top + 2) + grade]


cdef inline uint64_t* cut(CutSearch search, int c) noexcept nogil:
    return search.cuts + (c - 1) * search.words


cdef inline uint64_t* rows_across(CutSearch search, Py_ssize_t sampled, int grade) noexcept nogil:
    return search.across + (grade - 1) * search.across_words + sampled * 64 * search.item_words


cdef inline int end_list(CutSearch search, int32_t* listed, int count) noexcept nogil:
    """Fill the last group of a list of places in `across`; return `count`."""
    cdef int32_t nobody = search.across_words - search.item_words
    cdef int i
    for i in range(GROUP_ROWS):
        listed[count + i] = nobody
    return count


cdef inline uint64_t** within(Probe* probe) noexcept nogil:
    """Per cut: the rows that the probe's candidate leaves in it."""
    return <uint64_t**>probe.scratch
