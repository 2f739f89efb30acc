from typing import Any

import numpy as np
from numpy.typing import NDArray

OFF_SCALE: int

def to_grades(
    degrees: NDArray[Any], top: int, tolerance: float, grades: NDArray[np.uint8]
) -> bool: ...
