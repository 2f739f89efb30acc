"""Loops over one column of answers and one extent, written so that compilers vectorise them."""

from libc.string cimport memset

from .finite cimport Finite, Godel, Lukasiewicz, Nilpotent, implies, least, most, table, times
from .paths cimport wide_void
from .tnorms cimport GODEL, LUKASIEWICZ, NILPOTENT, PRODUCT, TOLERANCE

cdef enum:
    RUN = 224  # rows between early exits; a count of them fits a byte


cdef void fill(TNorm norm, void* extent, double value, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    if norm.kind == PRODUCT:
        for i in range(n):
            (<double*>extent)[i] = value
    else:
        memset(extent, <int>value, n)


cdef inline void narrow_bytes(
    Finite t, void* out, const void* extent, const uint8_t* answers, uint8_t a, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        (<uint8_t*>out)[i] = least((<const uint8_t*>extent)[i], implies(t, a, answers[i]))


cdef inline void narrow_any(
    TNorm norm, void* out, const void* extent, const uint8_t* answers, double a, Py_ssize_t n
) noexcept nogil:
    """out = min(extent, a -> answers), for a > 0. `out` may be `extent`."""
    cdef Py_ssize_t i
    cdef double ratio, score, limit
    if norm.kind == PRODUCT:
        ratio = norm.top / a
        for i in range(n):
            score, limit = (<const double*>extent)[i], <int>answers[i] * ratio
            (<double*>out)[i] = score if score < limit else limit
    elif norm.kind == LUKASIEWICZ:
        narrow_bytes(Lukasiewicz(norm.top), out, extent, answers, <uint8_t>a, n)
    elif norm.kind == GODEL:
        narrow_bytes(Godel(norm.top), out, extent, answers, <uint8_t>a, n)
    elif norm.kind == NILPOTENT:
        narrow_bytes(Nilpotent(norm.top), out, extent, answers, <uint8_t>a, n)
    else:
        narrow_bytes(table(norm), out, extent, answers, <uint8_t>a, n)


cdef inline uint8_t loading_bytes(
    Finite t, const void* extent, const uint8_t* answers, uint8_t low, uint8_t b, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i, start = 0
    while start < n and b > low:
        for i in range(start, min(start + RUN, n)):
            b = least(b, implies(t, (<const uint8_t*>extent)[i], answers[i]))
        start += RUN
    return b


cdef inline double loading_any(
    TNorm norm, const void* extent, const uint8_t* answers, double low, double high, Py_ssize_t n
) noexcept nogil:
    """The least of extent -> answers, which is known to lie between `low` and `high`."""
    cdef Py_ssize_t i, end, above, start = 0
    cdef const double* scores = <const double*>extent
    cdef double share = high / norm.top
    cdef uint8_t lo = <uint8_t>low, hi = <uint8_t>high
    if norm.kind == PRODUCT:
        while start < n:
            end, above = min(start + 64, n), 0
            for i in range(start, end):
                above += scores[i] * share > <int>answers[i] + TOLERANCE / 128
            for i in range(start, end if above else start):
                if scores[i] * share > answers[i] + TOLERANCE / 128:
                    share = answers[i] / scores[i]
                    high = share * norm.top
                    if high <= low + TOLERANCE:
                        return low
            start = end
        return high
    if norm.kind == LUKASIEWICZ:
        return loading_bytes(Lukasiewicz(norm.top), extent, answers, lo, hi, n)
    if norm.kind == GODEL:
        return loading_bytes(Godel(norm.top), extent, answers, lo, hi, n)
    if norm.kind == NILPOTENT:
        return loading_bytes(Nilpotent(norm.top), extent, answers, lo, hi, n)
    return loading_bytes(table(norm), extent, answers, lo, hi, n)


cdef inline int64_t reached_bytes(
    Finite t, const void* extent, const uint8_t* answers, uint8_t b, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i, start = 0
    cdef int64_t total = 0
    cdef uint8_t count
    while start < n:
        count = 0
        for i in range(start, min(start + RUN, n)):
            count += times(t, b, (<const uint8_t*>extent)[i]) >= answers[i]
        total += count
        start += RUN
    return total


cdef inline int64_t reached_any(
    TNorm norm, const void* extent, const uint8_t* answers, double b, Py_ssize_t n
) noexcept nogil:
    """The number of rows where extent (x) b is at least the answer."""
    cdef Py_ssize_t i
    cdef int total = 0
    cdef double share = b / norm.top
    if norm.kind == PRODUCT:
        for i in range(n):
            total += <int>((<const double*>extent)[i] * share + TOLERANCE) >= answers[i]
        return total
    if norm.kind == LUKASIEWICZ:
        return reached_bytes(Lukasiewicz(norm.top), extent, answers, <uint8_t>b, n)
    if norm.kind == GODEL:
        return reached_bytes(Godel(norm.top), extent, answers, <uint8_t>b, n)
    if norm.kind == NILPOTENT:
        return reached_bytes(Nilpotent(norm.top), extent, answers, <uint8_t>b, n)
    return reached_bytes(table(norm), extent, answers, <uint8_t>b, n)


cdef inline void lift_bytes(
    Finite t, void* out, const void* extent, uint8_t b, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        (<uint8_t*>out)[i] = most((<uint8_t*>out)[i], times(t, b, (<const uint8_t*>extent)[i]))


cdef inline void lift_any(
    TNorm norm, void* out, const void* extent, double b, Py_ssize_t n
) noexcept nogil:
    """out = max(out, extent (x) b)."""
    cdef Py_ssize_t i
    cdef double old, new, share = b / norm.top
    if norm.kind == PRODUCT:
        for i in range(n):
            old, new = (<double*>out)[i], (<const double*>extent)[i] * share
            (<double*>out)[i] = old if old > new else new
    elif norm.kind == LUKASIEWICZ:
        lift_bytes(Lukasiewicz(norm.top), out, extent, <uint8_t>b, n)
    elif norm.kind == GODEL:
        lift_bytes(Godel(norm.top), out, extent, <uint8_t>b, n)
    elif norm.kind == NILPOTENT:
        lift_bytes(Nilpotent(norm.top), out, extent, <uint8_t>b, n)
    else:
        lift_bytes(table(norm), out, extent, <uint8_t>b, n)


# Each loop above is compiled once as it stands and once for AVX2.

cdef wide_void narrow_wide(
    TNorm norm, void* out, const void* extent, const uint8_t* answers, double a, Py_ssize_t n
) noexcept nogil:
    narrow_any(norm, out, extent, answers, a, n)


cdef void narrow(
    TNorm norm, void* out, const void* extent, const uint8_t* answers, double a, Py_ssize_t n
) noexcept nogil:
    if norm.path.wide:
        narrow_wide(norm, out, extent, answers, a, n)
    else:
        narrow_any(norm, out, extent, answers, a, n)


cdef wide_void loading_wide(
    TNorm norm, const void* extent, const uint8_t* answers, double low, double* high, Py_ssize_t n
) noexcept nogil:
    high[0] = loading_any(norm, extent, answers, low, high[0], n)


cdef double loading(
    TNorm norm, const void* extent, const uint8_t* answers, double low, double high, Py_ssize_t n
) noexcept nogil:
    if not norm.path.wide:
        return loading_any(norm, extent, answers, low, high, n)
    loading_wide(norm, extent, answers, low, &high, n)
    return high


cdef wide_void reached_wide(
    TNorm norm, const void* extent, const uint8_t* answers, double b, Py_ssize_t n, int64_t* count
) noexcept nogil:
    count[0] = reached_any(norm, extent, answers, b, n)


cdef int64_t reached(
    TNorm norm, const void* extent, const uint8_t* answers, double b, Py_ssize_t n
) noexcept nogil:
    cdef int64_t count
    if not norm.path.wide:
        return reached_any(norm, extent, answers, b, n)
    reached_wide(norm, extent, answers, b, n, &count)
    return count


cdef wide_void lift_wide(
    TNorm norm, void* out, const void* extent, double b, Py_ssize_t n
) noexcept nogil:
    lift_any(norm, out, extent, b, n)


cdef void lift(TNorm norm, void* out, const void* extent, double b, Py_ssize_t n) noexcept nogil:
    if norm.path.wide:
        lift_wide(norm, out, extent, b, n)
    else:
        lift_any(norm, out, extent, b, n)
