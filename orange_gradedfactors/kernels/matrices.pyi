from typing import Any

import numpy as np
from numpy.typing import NDArray

from .tnorms import TNorm

_Grades = NDArray[np.uint8]
_Steps = NDArray[Any]

def down(norm: TNorm, grades: _Grades, intents: _Steps, extents: _Steps) -> None: ...
def up(norm: TNorm, grades: _Grades, extents: _Steps, intents: _Steps) -> None: ...
def superpose(norm: TNorm, scores: _Steps, loadings: _Steps, table: _Steps) -> None: ...
def measure(
    norm: TNorm, grades: _Grades, scores: _Steps, loadings: _Steps, gains: NDArray[np.float64]
) -> None: ...
def tally(grades: _Grades, counts: NDArray[np.int64]) -> None: ...
def added_errors(
    norm: TNorm,
    grades: _Grades,
    table: _Grades,
    scores: _Grades,
    loadings: _Grades,
    added: NDArray[np.float64],
) -> None: ...
def count_reached(norm: TNorm, grades: _Grades, extent: _Grades, intent: _Grades) -> int: ...
def break_down(grades: _Grades, table: _Steps, by_row: bool, sums: NDArray[np.float64]) -> None: ...
