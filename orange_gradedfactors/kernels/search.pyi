from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .tnorms import TNorm

class Search:
    cells: int
    uncovered: int
    def __init__(
        self, norm: TNorm, grades: NDArray[np.uint8], threads: int, pulse: Callable[[], object]
    ) -> None: ...
    def next_factor(
        self, intent: NDArray[np.float64], share: Callable[[Callable[[int], None]], object]
    ) -> None: ...
    def take(self, intent: NDArray[np.uint8]) -> None: ...
    def scan(self, thread: int) -> None: ...
