from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

cdef extern from "processor.h" nogil:
    # A function that returns this is compiled for AVX2, with all that it calls inlined. Call it
    # only where the path is `wide`.
    ctypedef void wide_void "GF_WIDE void"
    int lowest_bit "gf_lowest_bit"(uint64_t word)
    void prefetch "gf_prefetch"(const void* place, size_t bytes_ahead)
    int bit_count "gf_portable_popcount"(uint64_t word)

cdef extern from "path.h" nogil:
    enum:
        BLOCK_WORDS "GF_BLOCK"
        STRETCH_WORDS "GF_STRETCH"
        GROUP_ROWS "GF_GROUP"
        SQUARES "GF_SQUARES"

    ctypedef struct Term "gf_term":
        const uint64_t* cut
        const uint64_t* within
        const uint64_t* outside

    ctypedef struct Down "gf_down":
        const uint64_t* rows
        const uint64_t* sets
        ptrdiff_t stride
        ptrdiff_t start
        ptrdiff_t end

    ctypedef struct Across "gf_across":
        const int32_t* rows
        const uint64_t* sets
        int count

    ctypedef struct Path "gf_path":
        const char* name
        bint wide
        int lanes
        int (*least)(
            const uint64_t*, const uint64_t*, uint64_t**, int, int, ptrdiff_t, ptrdiff_t
        ) noexcept nogil
        int64_t (*count)(const uint64_t*, const Term*, int, ptrdiff_t, ptrdiff_t) noexcept nogil
        int64_t (*weigh)(
            const uint64_t*, int, ptrdiff_t, const uint64_t*, ptrdiff_t, ptrdiff_t
        ) noexcept nogil
        void (*pack)(const uint8_t*, ptrdiff_t, int, uint64_t*, ptrdiff_t) noexcept nogil
        uint64_t (*find)(const uint8_t*, int) noexcept nogil
        void (*transpose)(uint64_t*) noexcept nogil
        int (*pick)(uint64_t*, const uint64_t*, Term, ptrdiff_t, ptrdiff_t) noexcept nogil
        int (*clear_down)(uint64_t*, int, const Down*) noexcept nogil
        int (*clear_across)(uint64_t*, int, const Across*) noexcept nogil
        int64_t (*count_down)(const uint64_t*, int, const Down*, int64_t*) noexcept nogil
        void (*count_across)(const uint64_t*, int, const Across*, uint64_t*) noexcept nogil


cdef const Path* current_path() noexcept nogil
