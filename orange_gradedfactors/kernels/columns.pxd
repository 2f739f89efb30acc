from libc.stdint cimport int64_t, uint8_t

from .tnorms cimport TNorm

# An extent (`void*`) holds doubles under the product t-norm and bytes under every other.

cdef void fill(TNorm norm, void* extent, double value, Py_ssize_t n) noexcept nogil

cdef void narrow(
    TNorm norm, void* out, const void* extent, const uint8_t* answers, double a, Py_ssize_t n
) noexcept nogil

cdef double loading(
    TNorm norm, const void* extent, const uint8_t* answers, double low, double high, Py_ssize_t n
) noexcept nogil

cdef int64_t reached(
    TNorm norm, const void* extent, const uint8_t* answers, double b, Py_ssize_t n
) noexcept nogil

cdef void lift(TNorm norm, void* out, const void* extent, double b, Py_ssize_t n) noexcept nogil
