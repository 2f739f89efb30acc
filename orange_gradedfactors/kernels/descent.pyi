import numpy as np
from numpy.typing import NDArray

from .tnorms import TNorm

ROWS_TOGETHER: int
ROUNDS_A_MOVE: int

class Descent:
    error: int
    def __init__(
        self,
        norm: TNorm,
        grades: NDArray[np.uint8],
        scores: NDArray[np.uint8],
        loadings: NDArray[np.uint8],
        seed: int = 0,
        thrift: int = 0,
    ) -> None: ...
    def descend(self, rounds: int) -> None: ...
    def explore(self, moves: int) -> None: ...
    def settle_scores(self, row_errors: NDArray[np.intc]) -> None: ...
