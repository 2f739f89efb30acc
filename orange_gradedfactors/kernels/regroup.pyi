import numpy as np
from numpy.typing import NDArray

from .tnorms import TNorm

_Bytes = NDArray[np.uint8]
_Places = NDArray[np.intc]

class Group:
    work: int
    def __init__(self, norm: TNorm, grades: _Bytes, rows: _Places, items: _Places) -> None: ...
    def pairs(self, together: _Bytes) -> None: ...

class Regrouping(Group):
    k: int
    n_uncovered: int
    def __init__(
        self,
        norm: TNorm,
        grades: _Bytes,
        rows: _Places,
        items: _Places,
        intents: _Bytes,
        weights: NDArray[np.int64],
        seed: int,
    ) -> None: ...
    def drop(self) -> None: ...
    def search(self, work: int) -> None: ...
