"""The linear interpolation of ROSSP art. 32.3.

With u the part of policy year t gone by, each head's value is

    (1 - u) x its value just after t + u x its value just before what is due at t + 1
    + u x the instalments due later in that year - those of them already paid.

For yearly premiums this is (1 - u)(V_t + P) + u V_t+1. With instalments it is the line between V_t and V_t+1 plus the
unearned part of the last one; annuity payments and administration costs are apportioned in the same way.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.projection.portfolio.kernel.records import PREMIUMS
from actuarial.projection.portfolio.model_points import ModelPoints

Values = Callable[[ModelPoints, bool], Floats]
"""The kernel's values of the points where they stand; with what is then due, or without."""


class Interpolation:
    """`instalments` gives what falls due before the points' horizon. A last year cut short is a year of its own."""

    def __init__(self, points: ModelPoints, instalments: Values) -> None:
        self._points, start = points, points["month"] // 12 * 12
        self._is_whole = points.term >= start + 12
        self._gone = (points.elapsed - start) / np.minimum(points.term - start, 12)
        self._before = points.moved_to(start)
        self._after = points.moved_to(start + 12)
        horizon = np.where(self._is_whole, start + 12, points["months"] + 1)
        year = self._before.changed(horizon=horizon)
        self._later = instalments(year, False)
        self._paid = self._later - instalments(points.changed(horizon=horizon), False)
        self._opening = instalments(year, True) - self._later

    def values(self, values_at: Values) -> Floats:
        """By head, part and point."""
        before, after = values_at(self._before, False), np.zeros_like(self._later)
        after[..., self._is_whole] = values_at(self._after.take(self._is_whole), True)
        return (1 - self._gone) * before + self._gone * (after + self._later) - self._paid

    def unearned(self) -> Floats:
        """The unearned part of the inventory premiums paid in this policy year."""
        opening, paid, later = (part[PREMIUMS, 1] for part in (self._opening, self._paid, self._later))
        return self._points["inventory"] * (opening + paid - self._gone * (opening + later))
