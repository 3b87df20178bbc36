"""A curve as the kernel's tables, with a row for each day of the month on which policies' payments can fall."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from actuarial.core.cash_flows import convexity_weights, duration_weights
from actuarial.projection.portfolio.arrays import FRACTIONS, PAD, Discounts, aligned
from actuarial.rates.curve import Curve, FlatCurve


def from_valuation(curve: Curve, years: int, *, offsets: bool = True, inflation: float = 0.0) -> Discounts:
    """The curve starts at the valuation. Without `offsets`, every policy is valued on a monthly anniversary.

    `inflation` raises administration costs continuously from the valuation. Beyond the curve the last factor is
    repeated: policies that would need it have been refused.
    """
    gone = FRACTIONS[: None if offsets else 1, None]
    times = np.clip((_months(years) - gone) / 12, 0.0, curve.last_term)
    factors = curve.discount(times)
    rows = (
        factors,
        factors * (1 + inflation) ** times,
        duration_weights(times, curve),
        convexity_weights(times, curve),
    )
    table = np.stack(rows, axis=1, out=aligned(len(gone), len(rows), times.shape[1], month=1))
    return Discounts(table, factors[0, ::12].copy(), False, 0.0)


def discounts(curve: Curve, years: int, shift: float, from_issue: bool, offsets: bool) -> Discounts:
    """With `from_issue` the curve starts at each policy's issue. `shift` moves the spot rates seen at the valuation."""
    if isinstance(curve, FlatCurve):
        return _discounts(curve.rate, years, shift, False, offsets)  # Products at one rate share a table.
    return _discounts(curve, years, shift, from_issue, offsets)


@lru_cache(maxsize=48)
def _discounts(
    interest: Curve | float, years: int, shift: float, from_issue: bool, offsets: bool
) -> Discounts:
    curve = interest if isinstance(interest, Curve) else FlatCurve(interest)
    if not from_issue:
        return from_valuation(curve.shifted(shift) if shift else curve, years, offsets=offsets)
    factors = curve.discount(np.minimum((_months(years) + FRACTIONS[:, None]) / 12, curve.last_term))
    return Discounts(np.stack((factors, np.log(factors)), axis=1), np.ones(1), True, float(shift))


def _months(years: int) -> np.ndarray:
    return np.arange(12 * (years + 1) + PAD)
