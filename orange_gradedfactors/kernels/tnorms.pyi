import numpy as np
from numpy.typing import NDArray

KINDS: dict[str, int]
REAL_TOLERANCE: float
NO_ANSWER: int

class TNorm:
    top: int
    def __init__(self, name: str, levels: int, table: NDArray[np.uint8] | None = None) -> None: ...
    def tables(self) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]: ...
