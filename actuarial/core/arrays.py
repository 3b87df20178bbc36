"""The array types of all calculations."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Dates = NDArray[np.datetime64]


def frozen(values: ArrayLike) -> Floats:
    """A read-only copy, so that a frozen object is frozen all the way down."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array
