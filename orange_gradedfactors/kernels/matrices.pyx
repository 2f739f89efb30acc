"""The derivation operators and composition of Belohlavek and Vychodil, on whole tables."""

from libc.math cimport fabs
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy, memset

from .columns cimport fill, lift, loading, narrow, reached
from .tnorms cimport MISSING, TOLERANCE, TNorm, degree

cdef enum:
    BLOCK = 2048  # rows worked on at a time, so that they stay in the cache
    RUN = 240  # a count of this many rows fits a byte

cdef struct Fit:
    int64_t matching
    int64_t covered
    double error


def down(TNorm norm, const uint8_t[:, ::1] grades, const degree[:, ::1] intents,
         degree[:, ::1] extents):
    """Write the extent of each intent: min over items of intent -> answer."""
    cdef Py_ssize_t f, j, size, start = 0, n = grades.shape[1]
    with nogil:
        while start < n:
            size = min(BLOCK, n - start)
            for f in range(intents.shape[0]):
                fill(norm, &extents[f, start], norm.top, size)
                for j in range(grades.shape[0]):
                    if intents[f, j] > 0:
                        narrow(norm, &extents[f, start], &extents[f, start], &grades[j, start],
                               intents[f, j], size)
            start += BLOCK


def up(TNorm norm, const uint8_t[:, ::1] grades, const degree[:, ::1] extents,
       degree[:, ::1] intents):
    """Write the intent of each extent: min over rows of extent -> answer."""
    cdef Py_ssize_t f, j
    with nogil:
        for f in range(extents.shape[0]):
            for j in range(grades.shape[0]):
                intents[f, j] = <degree>loading(
                    norm, &extents[f, 0], &grades[j, 0], 0, norm.top, grades.shape[1]
                )


def superpose(TNorm norm, const degree[:, ::1] scores, const degree[:, ::1] loadings,
              degree[:, ::1] table):
    """Raise `table` (items, rows) to the composition of scores and loadings."""
    cdef Py_ssize_t f, j, start = 0, n = table.shape[1]
    with nogil:
        while start < n:
            for j in range(table.shape[0]):
                for f in range(loadings.shape[0]):
                    if loadings[f, j] > 0:
                        lift(norm, &table[j, start], &scores[f, start], loadings[f, j],
                             min(BLOCK, n - start))
            start += BLOCK


cdef Fit compare(const degree* made, const uint8_t* answers, Py_ssize_t n) noexcept nogil:
    cdef Fit fit = Fit(0, 0, 0)
    cdef Py_ssize_t i, start = 0
    cdef uint8_t matching, covered, answer, value, gap
    cdef unsigned short error
    cdef double distance
    if degree is double:
        for i in range(n):
            distance = fabs(made[i] - answers[i])
            fit.matching += distance <= TOLERANCE
            fit.covered += (distance <= TOLERANCE) & (answers[i] != 0)
            fit.error += distance * ((distance > TOLERANCE) & (answers[i] != MISSING))
    else:
        while start < n:
            matching = covered = error = 0
            for i in range(start, min(start + RUN, n)):
                answer, value = answers[i], made[i]
                matching += answer == value
                covered += (answer == value) & (answer != 0)
                gap = (answer if answer > value else value) - (value if answer > value else answer)
                error += <uint8_t>(gap & -<int>(answer != MISSING))
            fit.matching += matching
            fit.covered += covered
            fit.error += error
            start += RUN
    return fit


def measure(TNorm norm, const uint8_t[:, ::1] grades, const degree[:, ::1] scores,
            const degree[:, ::1] loadings, double[:, ::1] gains):
    """Add to gains[l] what the l-th factor changes in (matching cells, covered cells, error).

    Row 0 takes the figures of no factor at all, so cumulative sums give the curves.
    """
    cdef degree made[BLOCK]
    cdef Py_ssize_t f, j, size, start = 0, n = grades.shape[1]
    cdef Fit before, after
    with nogil:
        while start < n:
            size = min(BLOCK, n - start)
            for j in range(grades.shape[0]):
                fill(norm, made, 0, size)
                before = Fit(0, 0, 0)
                for f in range(loadings.shape[0] + 1):
                    if f > 0:
                        if loadings[f - 1, j] == 0:
                            continue
                        lift(norm, made, &scores[f - 1, start], loadings[f - 1, j], size)
                    after = compare(&made[0], &grades[j, start], size)
                    gains[f, 0] += after.matching - before.matching
                    gains[f, 1] += after.covered - before.covered
                    gains[f, 2] += after.error - before.error
                    before = after
            start += BLOCK


def tally(const uint8_t[:, ::1] grades, int64_t[:, ::1] counts):
    """Add to counts[j, g] the rows with grade g in item j; `counts` has 256 columns."""
    cdef Py_ssize_t i, j
    with nogil:
        for j in range(grades.shape[0]):
            for i in range(grades.shape[1]):
                counts[j, grades[j, i]] += 1


def added_errors(TNorm norm, const uint8_t[:, ::1] grades, const uint8_t[:, ::1] table,
                 const uint8_t[:, ::1] scores, const uint8_t[:, ::1] loadings, double[::1] added):
    """Add to added[l] what factor l alone would change in the error of `table`."""
    cdef uint8_t made[BLOCK]
    cdef Py_ssize_t f, j, size, start = 0, n = grades.shape[1]
    cdef double before
    with nogil:
        while start < n:
            size = min(BLOCK, n - start)
            for j in range(grades.shape[0]):
                before = compare(&table[j, start], &grades[j, start], size).error
                for f in range(loadings.shape[0]):
                    if loadings[f, j]:
                        memcpy(made, &table[j, start], size)
                        lift(norm, made, &scores[f, start], loadings[f, j], size)
                        added[f] += compare(&made[0], &grades[j, start], size).error - before
            start += BLOCK


def count_reached(TNorm norm, const uint8_t[:, ::1] grades, const uint8_t[::1] extent,
                  const uint8_t[::1] intent):
    """The cells in which one factor makes at least the grade."""
    cdef int64_t total = 0
    cdef Py_ssize_t j
    with nogil:
        for j in range(grades.shape[0]):
            if intent[j]:
                total += reached(norm, &extent[0], &grades[j, 0], intent[j], grades.shape[1])
    return total


def break_down(const uint8_t[:, ::1] grades, const degree[:, ::1] table, bint by_row,
               double[:, ::1] sums):
    """Add up, by item or by row: the cells answered, the wrong, the overstated, and the error."""
    cdef uint8_t flags[3][RUN]
    cdef degree gaps[RUN]
    cdef double errors[RUN]
    cdef Py_ssize_t i, j, part, size, start, n = grades.shape[1]
    cdef const uint8_t* answers
    cdef const degree* made
    cdef uint8_t count
    cdef float side
    with nogil:
        for j in range(grades.shape[0]):
            start = 0
            memset(errors, 0, sizeof(errors))
            while start < n:
                answers, made, size = &grades[j, start], &table[j, start], min(RUN, n - start)
                for i in range(size):
                    flags[0][i] = answers[i] != MISSING
                    if degree is double:  # comparisons of floats vectorise on every processor
                        gaps[i] = (made[i] - answers[i]) * flags[0][i]
                        side, gaps[i] = <float>gaps[i], fabs(gaps[i])
                        flags[1][i], flags[2][i] = side != 0, side > 0
                    else:
                        gaps[i] = max(answers[i], made[i]) - min(answers[i], made[i])
                        gaps[i] *= flags[0][i]
                        flags[1][i], flags[2][i] = gaps[i] != 0, made[i] > answers[i]
                if by_row:
                    for part in range(3):
                        for i in range(size):
                            sums[part, start + i] += <int>flags[part][i]
                    for i in range(size):
                        sums[3, start + i] += gaps[i]
                else:
                    for part in range(3):
                        count = 0
                        for i in range(size):
                            count += flags[part][i]
                        sums[part, j] += count
                    for i in range(size):
                        errors[i] += gaps[i]
                start += RUN
            for i in range(0 if by_row else RUN):
                sums[3, j] += errors[i]
