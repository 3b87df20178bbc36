"""Times in years, and the periods that they fall in. A period holds its end, and the first starts at 0."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME


def instants(*times: ArrayLike) -> Floats:
    """The distinct times, in order."""
    ordered = np.unique(np.concatenate([np.atleast_1d(part) for part in times]))
    return ordered[np.diff(ordered, prepend=-np.inf) > SAME_TIME]


def period_of(times: ArrayLike, ends: ArrayLike, within: float = SAME_TIME) -> NDArray[np.intp]:
    """Each time's period, from 0; len(ends) after the last. A time `within` so much of an end is on it."""
    return np.searchsorted(np.asarray(ends) + within, times)


def by_period(times: Floats, values: Floats, ends: Floats, within: float = SAME_TIME) -> Floats:
    """The total of the values in each period. Those after the last end are left out."""
    return np.bincount(period_of(times, ends, within), values, len(ends) + 1)[:-1].astype(np.float64)
