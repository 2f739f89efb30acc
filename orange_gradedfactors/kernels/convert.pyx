"""Degrees in [0, 1], a row a respondent, to grades, a row an item."""

from libc.math cimport fabs
from libc.stdint cimport uint8_t

from .tnorms cimport MISSING

ctypedef fused number:
    double
    float
    uint8_t

cdef enum:
    BLOCK = 64
    OFF = 254

OFF_SCALE = OFF


def to_grades(const number[:, :] degrees, int top, double tolerance, uint8_t[:, :] grades):
    """Fill `grades`; return whether every value was on the scale. Others become OFF_SCALE."""
    cdef Py_ssize_t i, j, start = 0, n = degrees.shape[0]
    cdef double value, slack = tolerance * top
    cdef int grade
    cdef bint sound = True
    with nogil:
        while start < n:
            for j in range(degrees.shape[1]):
                for i in range(start, min(start + BLOCK, n)):
                    value = <double>degrees[i, j] * top
                    grade = <int>(value + 0.5) if -slack <= value <= top + slack else 0
                    if not fabs(value - grade) <= slack:
                        grade = MISSING if value != value else OFF
                        sound &= grade == MISSING
                    grades[j, i] = grade
            start += BLOCK
    return sound
