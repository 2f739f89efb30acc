"""Degrees in [0, 1], a row a respondent, to grades, a row an item."""

from libc.math cimport fabs
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from .paths cimport current_path, prefetch, wide_void

ctypedef fused number:
    double
    float
    uint8_t

cdef enum:
    TILE = 8192  # cells converted at a time, then turned while they are in the cache
    OFF = 254

OFF_SCALE = OFF


cdef inline void grade_run(
    const number* degrees, Py_ssize_t count, int top, double slack, uint8_t* out, bint* off
) noexcept nogil:
    """Without branches, so that it vectorises."""
    # Adding 2**52 rounds to a whole number, and leaves that in the low bits.
    cdef double whole = 4503599627370496.0, value, sum_, limit = top + 0.25
    cdef int64_t bits, sound, blank
    cdef int64_t wide[64]
    cdef uint8_t grade, any_off = 0
    cdef Py_ssize_t i, size, start = 0
    if number is uint8_t:
        for i in range(count):
            out[i] = (top & -<int>(degrees[i] == 1)) | (OFF & -<int>(degrees[i] > 1))
            any_off |= degrees[i] > 1
    else:
        while start < count:
            size = min(64, count - start)
            for i in range(8):
                prefetch(degrees + start + 8 * i, 8192)
            for i in range(size):
                value = <double>degrees[start + i] * top
                sum_ = fabs(value) + whole
                memcpy(&bits, &sum_, 8)
                sound = -<int64_t>((fabs(value - (sum_ - whole)) <= slack) & (value <= limit))
                blank = -<int64_t>(value != value)
                wide[i] = (bits & sound) | (OFF & ~sound) | blank
            for i in range(size):
                grade = <uint8_t>wide[i]
                out[start + i] = grade
                any_off |= grade == OFF
            start += size
    off[0] |= any_off


cdef wide_void grade_run_wide(
    const number* degrees, Py_ssize_t count, int top, double slack, uint8_t* out, bint* off
) noexcept nogil:
    grade_run(degrees, count, top, slack, out, off)


cdef inline void swap_bytes(uint64_t* lines, int apart, uint64_t mask) noexcept nogil:
    cdef uint64_t moved
    cdef int i
    for i in range(8):
        if not i & apart:
            moved = (lines[i] >> 8 * apart ^ lines[i + apart]) & mask
            lines[i] ^= moved << 8 * apart
            lines[i + apart] ^= moved


cdef void turn(
    const uint8_t* tile, Py_ssize_t rows, Py_ssize_t items, uint8_t* out, Py_ssize_t stride
) noexcept nogil:
    """Transpose, eight by eight where it can. It reads up to seven bytes past the tile."""
    cdef uint64_t lines[8]
    cdef Py_ssize_t i, j, r, across, down
    for j in range(items):
        prefetch(out + j * stride, 192)
    for across in range((items + 7) // 8):
        j = 8 * across
        for down in range(rows // 8):
            i = 8 * down
            for r in range(8):
                memcpy(&lines[r], tile + (i + r) * items + j, 8)
            swap_bytes(lines, 1, 0x00FF00FF00FF00FFULL)
            swap_bytes(lines, 2, 0x0000FFFF0000FFFFULL)
            swap_bytes(lines, 4, 0x00000000FFFFFFFFULL)
            for r in range(8):
                if j + r < items:
                    memcpy(out + (j + r) * stride + i, &lines[r], 8)
    for i in range(rows // 8 * 8, rows):
        for j in range(items):
            out[j * stride + i] = tile[i * items + j]


def to_grades(const number[:, :] degrees, int top, double tolerance, uint8_t[:, :] grades):
    """Fill `grades`; return whether every value was on the scale. Others become OFF_SCALE.

    Either the rows or the columns of `degrees` must be contiguous, and the rows of `grades`.
    """
    cdef uint8_t tile[TILE + 8]
    cdef Py_ssize_t i, j, rows, items, first = 0, start = 0
    cdef Py_ssize_t n = degrees.shape[0], m = degrees.shape[1]
    cdef bint off = False, whole_rows
    cdef void (*run)(const number*, Py_ssize_t, int, double, uint8_t*, bint*) noexcept nogil
    if current_path().wide:
        run = grade_run_wide[number]
    else:
        run = grade_run[number]
    with nogil:
        if degrees.strides[0] == sizeof(number):
            for j in range(m):
                run(&degrees[0, j], n, top, tolerance * top, &grades[j, 0], &off)
            start = n
        while start < n:
            rows, items = min(64, n - start), min(TILE // 64, m - first)
            whole_rows = degrees.strides[0] == items * <Py_ssize_t>sizeof(number)
            for i in range(1 if whole_rows else rows):
                run(&degrees[start + i, first], rows * items if whole_rows else items, top,
                    tolerance * top, tile + i * items, &off)
            turn(tile, rows, items, &grades[first, start], grades.strides[0])
            first += items
            if first == m:
                first, start = 0, start + rows
    return not off
