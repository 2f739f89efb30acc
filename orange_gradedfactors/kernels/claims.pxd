# What a candidate keeps of the current cover, in a few passes however many items the intent has.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from .cuts cimport LEVELS, CutSearch, at_least, cut, wanted
from .paths cimport BLOCK_WORDS

# Per cut c: for each row, the number of covered cells that need a score of c, a bit a plane.
cdef struct Claims:
    uint64_t* planes
    int digits
    int depth[LEVELS]  # the planes in use
    int64_t totals[LEVELS]


cdef inline int make_claims(CutSearch search, Claims* claims) except -1:
    claims.digits = (<object>search.m).bit_length()
    claims.planes = <uint64_t*>search.allocate(8 * search.words * search.top * claims.digits)
    return 0


cdef inline uint64_t* plane(CutSearch search, Claims* claims, int c, int digit) noexcept nogil:
    return claims.planes + ((c - 1) * claims.digits + digit) * search.words


cdef inline int64_t weigh(
    CutSearch search, Claims* claims, int c, const uint64_t* rows
) noexcept nogil:
    """The claims of these rows on cut c."""
    if not claims.depth[c]:
        return 0
    return search.path.weigh(
        plane(search, claims, c, 0), claims.depth[c], search.words, rows, search.begin, search.end
    )


cdef inline void add_claims(CutSearch search, Claims* claims, int item, int c) noexcept nogil:
    cdef int _, digits = claims.depth[c], b = <int>search.intent[item]
    cdef const uint64_t* cells = wanted(search, item)
    cdef const uint64_t* rows = cut(search, c)
    cdef const uint64_t* higher = at_least(search, item, search.norm.times[b][c] + 1)
    cdef uint64_t* lowest = plane(search, claims, c, 0)
    cdef uint64_t* digit
    cdef uint64_t carry[BLOCK_WORDS]
    cdef uint64_t old
    cdef Py_ssize_t i, block, w, words = search.words
    for block in range(search.begin // BLOCK_WORDS, search.end // BLOCK_WORDS):
        w = block * BLOCK_WORDS
        digit = lowest + w
        for i in range(BLOCK_WORDS):
            carry[i] = cells[w + i] & rows[w + i] & ~higher[w + i]
        for _ in range(digits):
            for i in range(BLOCK_WORDS):
                old = digit[i]
                digit[i] = old ^ carry[i]
                carry[i] &= old
            digit += words


cdef inline void count_claims(CutSearch search, Claims* claims) noexcept nogil:
    """Bring the claims to the search's `intent` and `held`."""
    cdef int claimants[LEVELS]
    cdef int item, b, s, c
    cdef Py_ssize_t begin = search.begin, end = search.end
    memset(claimants, 0, sizeof(claimants))
    memset(claims.depth, 0, sizeof(claims.depth))
    for item in range(search.m):
        if not search.held[item]:
            continue
        b = <int>search.intent[item]
        for s in range(search.n_steps[b]):
            c = search.steps[b][s]
            claimants[c] += 1
            if claimants[c] >> claims.depth[c]:
                memset(plane(search, claims, c, claims.depth[c]) + begin, 0, 8 * (end - begin))
                claims.depth[c] += 1
            add_claims(search, claims, item, c)
        search.spend(search.probes, 4)
    for c in range(1, search.top + 1):
        while claims.depth[c] and not search.path.weigh(
            plane(search, claims, c, claims.depth[c] - 1), 1, 0, search.everyone, begin, end
        ):
            claims.depth[c] -= 1
        claims.totals[c] = weigh(search, claims, c, search.everyone)
