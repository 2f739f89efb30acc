from libc.stdint cimport uint8_t

from .paths cimport Path

cdef extern from *:
    """
    #define GF_TOLERANCE 1e-9
    """
    # How near, in grade steps, two real values must be to count as equal.
    const double TOLERANCE "GF_TOLERANCE"

cdef enum:
    MISSING = 255

cdef enum Kind:
    LUKASIEWICZ
    GODEL
    NILPOTENT
    PRODUCT
    TABLE

ctypedef fused degree:
    uint8_t
    double


cdef class TNorm:
    cdef const Path* path
    cdef Kind kind
    cdef bint divisible  # whether a (x) (a -> b) is min(a, b)
    cdef readonly int top
    cdef uint8_t times[128][128]
    cdef uint8_t implies[128][128]


cdef inline double product(TNorm norm, double a, double b) noexcept nogil:
    if norm.kind == PRODUCT:
        return a * b / norm.top
    return norm.times[<int>a][<int>b]


cdef inline double residuum(TNorm norm, double a, uint8_t answer) noexcept nogil:
    if answer + TOLERANCE >= a:
        return norm.top
    if norm.kind == PRODUCT:
        return answer * norm.top / a
    return norm.implies[<int>a][answer]
