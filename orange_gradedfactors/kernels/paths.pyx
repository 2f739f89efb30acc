"""The instruction set that the kernels run on. It changes their speed, never a result."""

cdef extern from "bitsets.h":
    int gf_paths(const Path** paths)

cdef const Path* PATHS[8]
cdef int N_PATHS = gf_paths(PATHS)
cdef const Path* current = PATHS[0]


cdef const Path* current_path() noexcept nogil:
    return current


def available():
    """Those that this processor has, the fastest first."""
    return [PATHS[i].name.decode() for i in range(N_PATHS)]


def use(str name):
    """Make t-norms created from now on run on this one."""
    global current
    current = PATHS[available().index(name)]
