from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .search import Search
from .tnorms import TNorm

MAX_LEVELS: int

def paths() -> list[str]: ...

class BitSearch(Search):
    def __init__(
        self,
        norm: TNorm,
        grades: NDArray[np.uint8],
        threads: int,
        pulse: Callable[[], object],
        path: str | None = None,
    ) -> None: ...
