"""A curve as the kernel's tables, with a row for each day of the month on which policies' payments can fall."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from actuarial.core.cash_flows import convexity_weights, duration_weights
from actuarial.projection.portfolio.kernel.records import DISCOUNTS, EARLY, INTEREST, MONTHS, Records, aligned
from actuarial.rates.curve import Curve, FlatCurve


class Discounting(NamedTuple):
    """The last two fields of a `KernelBasis`."""

    interest: Records
    discounts: Records


def discounting(
    curve: Curve, years: int, *, shift: float = 0.0, from_issue: bool = False, own_rates: bool = False
) -> Discounting:
    """With `from_issue` the curve starts at each policy's issue. `shift` moves the spot rates seen at the valuation."""
    from_issue = from_issue and not isinstance(curve, FlatCurve)
    interest = np.zeros(1, INTEREST)
    interest["own_rates"], interest["from_issue"], interest["shift"] = own_rates, from_issue, shift
    shared = curve.rate if isinstance(curve, FlatCurve) else curve  # Products at one rate share a table.
    return Discounting(interest, _table(shared, years, 0.0 if from_issue else shift))


def on_anniversaries(curve: Curve, years: int) -> Discounting:
    """From the valuation, for policies that are valued and paid only on their monthly anniversaries."""
    return Discounting(np.zeros(1, INTEREST), _rows(curve, years, days=1))


@lru_cache(maxsize=24)
def _table(interest: Curve | float, years: int, shift: float) -> Records:
    curve = interest if isinstance(interest, Curve) else FlatCurve(interest)
    return _rows(curve.shifted(shift) if shift else curve, years, len(EARLY))


def _rows(curve: Curve, years: int, days: int) -> Records:
    """Beyond the curve the last factor is repeated: policies that would need it have been refused."""
    rows, months = aligned(days, DISCOUNTS), min(12 * (years + 2), MONTHS)
    rows["early"] = EARLY[:days]
    times = np.clip((np.arange(months) - EARLY[:days, None]) / 12, 0.0, curve.last_term)
    rows["factor"][:, :months] = curve.discount(times)
    rows["duration"][:, :months] = duration_weights(times, curve)
    rows["convexity"][:, :months] = convexity_weights(times, curve)
    return rows
