"""Discount factors for the days on which one policy pays."""

from __future__ import annotations

import math

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.projection.portfolio.kernel.compiled import compiled, inlined, unsigned
from actuarial.projection.portfolio.kernel.records import EARLY, Record, Records

_BINS = 1024
_ROW_BELOW = np.searchsorted(EARLY, np.arange(_BINS + 1) / _BINS, side="right") - 1
"""In place of a search. The bins are narrower than the least gap between two rows."""


@inlined
def due_month(point: Record, j: int, position: float) -> int:
    """The month k that holds a payment made that far into policy month j."""
    return j - point.month + (1 if position > point.gone or position == 1 else 0)


@inlined
def early_by(point: Record, position: float) -> float:
    """The part of a month by which such a payment comes before the end of its month k."""
    return point.gone if position == 1 else point.gone - position + (1 if position > point.gone else 0)


@inlined
def has_own_rate(interest: Record, point: Record) -> bool:
    return interest.own_rates and not math.isnan(point.rate)


@inlined
def shares_curve(interest: Record, point: Record) -> bool:
    """Whether the point is discounted from the valuation on the basis's one curve."""
    return not (interest.from_issue or has_own_rate(interest, point))


@inlined
def row_of(point: Record) -> int:
    """The row of a shared curve for the point's monthly anniversaries."""
    return unsigned(_between(point.gone)[0])


@compiled
def discounts_for(
    interest: Record, curve: Records, point: Record, early: float, first: int, measured: bool, own: Record
) -> Record:
    """From month `first` to the term: the curve's own rows if they serve, or else `own`, filled in."""
    last = point.months - point.month + 2
    if has_own_rate(interest, point):
        _at_own_rate(point, interest.shift, early, first, last, measured, own)
    elif interest.from_issue:
        _seen_from_duration(curve, point, early, first, last, own)
        if measured or interest.shift:
            _from_spot_rates(interest.shift, early, first, last, own)
    else:
        row, weight = _between(early)
        if weight == 0:
            return curve[row]
        below, above = curve[row], curve[row + 1]
        _blend(below.factor[first:last], above.factor[first:], weight, own.factor[first:])
        _blend(below.duration[first:last], above.duration[first:], weight, own.duration[first:])
        _blend(below.convexity[first:last], above.convexity[first:], weight, own.convexity[first:])
    own.early = early
    return own


@compiled
def add_run_off(interest: Record, curve: Records, point: Record, owed: Floats, run_off: Floats) -> None:
    """On the point's own interest: add the value at each whole year of what is still owed then, and clear `owed`."""
    later, now, is_own = 0.0, point.month + point.gone, has_own_rate(interest, point)
    for year in range((point.months - point.month) // 12, -1, -1):
        for k in range(unsigned(12 * year + 1), unsigned(12 * year + 13)):
            later += owed[k]
            owed[k] = 0.0
        if is_own:
            run_off[year] += later / _own_factor(point, 12 * year)
        else:
            run_off[year] += later * _factor(curve, now) / _factor(curve, now + 12 * year)


@inlined
def _between(early: float) -> tuple[int, float]:
    """The row of a curve at or below `early`, and the weight of the next. Rows are at most a day apart."""
    row = _ROW_BELOW[unsigned(early * _BINS)]
    row += row + 1 < len(EARLY) and EARLY[row + 1] < early + 1e-12
    beyond = early - EARLY[row]
    return row, 0.0 if beyond < 1e-12 else beyond / (EARLY[row + 1] - EARLY[row])


@compiled
def _blend(below: Floats, above: Floats, weight: float, blended: Floats) -> None:
    for k in range(len(below)):
        blended[k] = below[k] + weight * (above[k] - below[k])


@compiled
def _factor(curve: Records, months: float) -> float:
    """v at that many months from the curve's start."""
    k = math.ceil(months)
    row, weight = _between(k - months)
    return curve[row].factor[k] * (1 - weight) + curve[row + (weight > 0)].factor[k] * weight


@compiled
def _seen_from_duration(
    curve: Records, point: Record, early: float, first: int, last: int, own: Record
) -> None:
    """v(duration + t) / v(duration), on a curve that starts at issue."""
    ahead = math.ceil(point.gone - early)
    row, weight = _between(ahead - point.gone + early)
    below, above, start = curve[row], curve[row + (weight > 0)], point.month + ahead
    factors, now = own.factor[first:last], _factor(curve, point.month + point.gone)
    _blend(below.factor[start + first : start + last], above.factor[start + first :], weight, factors)
    for k in range(len(factors)):
        factors[k] /= now


@compiled
def _own_factor(point: Record, months: float) -> float:
    """v at that many months from the valuation, at the policy's rate and then at its later one."""
    before = min(months, max(point.rate_until - point.month - point.gone, 0.0))
    return math.exp(
        -(before * math.log1p(point.rate) + (months - before) * math.log1p(point.rate_after)) / 12
    )


@compiled
def _at_own_rate(
    point: Record, shift: float, early: float, first: int, last: int, measured: bool, own: Record
) -> None:
    left = point.rate_until - point.month - point.gone
    if 0 < left < last:
        change = min(max(math.ceil(left + early), first), last)
        _geometric(own.factor[first:change], _own_factor(point, first - early), 1 + point.rate)
        _geometric(own.factor[change:last], _own_factor(point, change - early), 1 + point.rate_after)
        if measured or shift:
            _from_spot_rates(shift, early, first, last, own)
        return
    growth = 1 + shift + (point.rate if left > 0 else point.rate_after)
    factors, durations, convexities = own.factor[first:last], own.duration[first:], own.convexity[first:]
    _geometric(factors, growth ** ((early - first) / 12), growth)
    for k in range(len(factors) if measured else 0):
        time = (first + k - early) * (1 / 12)
        durations[k] = factors[k] * time * (1 / growth)
        convexities[k] = durations[k] * (time + 1) * (1 / growth)


@compiled
def _geometric(factors: Floats, factor: float, yearly_growth: float) -> None:
    """After the first few years each factor follows from one far enough back not to be waited for."""
    monthly, lead = yearly_growth ** (-1 / 12), min(len(factors), 32)
    for k in range(lead):
        factors[k] = factor
        factor *= monthly
    ratio = factor / factors[0] if lead else 0.0
    for k in range(len(factors) - lead):
        factors[k + 32] = factors[k] * ratio


@compiled
def _from_spot_rates(shift: float, early: float, first: int, last: int, own: Record) -> None:
    """Shift the spot rate that each factor implies, and measure at it."""
    for k in range(max(first, 1), last):
        time = (k - early) / 12
        growth = math.exp(-math.log(own.factor[k]) / time) + shift
        if shift:
            own.factor[k] = growth**-time
        own.duration[k] = own.factor[k] * time / growth
        own.convexity[k] = own.duration[k] * (time + 1) / growth
