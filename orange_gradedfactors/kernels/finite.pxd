# The finite t-norms and their residua as branch-free arithmetic on bytes, which vectorises.

from libc.stdint cimport uint8_t

from .tnorms cimport TNorm

# One type for each finite t-norm, so that each loop is compiled once for each.
cdef struct Lukasiewicz:
    uint8_t top
cdef struct Godel:
    uint8_t top
cdef struct Nilpotent:
    uint8_t top
cdef struct Table:
    uint8_t top
    const uint8_t* times
    const uint8_t* implies

ctypedef fused Finite:
    Lukasiewicz
    Godel
    Nilpotent
    Table


cdef inline Table table(TNorm norm) noexcept nogil:
    return Table(norm.top, &norm.times[0][0], &norm.implies[0][0])


cdef inline uint8_t least(uint8_t a, uint8_t b) noexcept nogil:
    return a if a < b else b


cdef inline uint8_t most(uint8_t a, uint8_t b) noexcept nogil:
    return a if a > b else b


cdef inline uint8_t times(Finite t, uint8_t a, uint8_t b) noexcept nogil:
    cdef uint8_t total = a + b
    if Finite is Lukasiewicz:
        return most(total, t.top) - t.top
    elif Finite is Godel:
        return least(a, b)
    elif Finite is Nilpotent:
        return least(a, b) & <uint8_t>-<int>(total > t.top)
    else:
        return t.times[a * 128 + b]


cdef inline uint8_t implies(Finite t, uint8_t a, uint8_t answer) noexcept nogil:
    cdef uint8_t b = least(answer, t.top)
    cdef uint8_t full = t.top & <uint8_t>-<int>(a <= b)
    if Finite is Lukasiewicz:
        return least(t.top - a + b, t.top)
    elif Finite is Godel:
        return most(full, b)
    elif Finite is Nilpotent:
        return most(full, most(t.top - a, b))
    else:
        return t.implies[a * 128 + b]
