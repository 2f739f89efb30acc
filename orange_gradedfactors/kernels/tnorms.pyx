"""T-norms on a chain of grades, and their residua: a -> b = max{c : a (x) c <= b}."""

import numpy as np

from .paths cimport current_path

KINDS = {
    "lukasiewicz": LUKASIEWICZ,
    "godel": GODEL,
    "nilpotent_minimum": NILPOTENT,
    "goguen": PRODUCT,
}
REAL_TOLERANCE = TOLERANCE
NO_ANSWER = MISSING


cdef class TNorm:
    """A named t-norm, or the one in `table`. Goguen's is computed on reals and has no tables."""

    def __init__(self, str name, int levels, const uint8_t[:, ::1] table=None):
        cdef int a, b, c, top = levels - 1
        cdef Kind kind = KINDS[name] if table is None else TABLE
        self.kind, self.top, self.path = kind, top, current_path()
        self.divisible = True
        with nogil:
            for a in range(levels):
                for b in range(levels):
                    if kind == TABLE:
                        self.times[a][b] = table[a, b]
                    elif kind == LUKASIEWICZ:
                        self.times[a][b] = max(0, a + b - top)
                    elif kind == GODEL or (kind == NILPOTENT and a + b > top):
                        self.times[a][b] = min(a, b)
                c = 0
                for b in range(levels):
                    while c < top and self.times[a][c + 1] <= b:
                        c += 1
                    self.implies[a][b] = c
                    self.divisible &= self.times[a][c] == min(a, b)

    def tables(self):
        """The t-norm and its residuum, each indexed by two grades."""
        cdef int a, b
        both = np.empty((2, self.top + 1, self.top + 1), np.uint8)
        cdef uint8_t[:, :, ::1] out = both
        for a in range(self.top + 1):
            for b in range(self.top + 1):
                out[0, a, b] = self.times[a][b]
                out[1, a, b] = self.implies[a][b]
        return both[0], both[1]
