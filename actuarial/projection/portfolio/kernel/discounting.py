"""Discount factors for the days on which one policy pays."""

from __future__ import annotations

import math

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.projection.portfolio.kernel.compiled import compiled, inlined
from actuarial.projection.portfolio.kernel.records import EARLY, Record, Records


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
    """Add the value at each whole year from the valuation of what is still owed then, and clear `owed`."""
    later, now = 0.0, _factor(curve, point.month + point.gone) if interest.from_issue else 1.0
    for year in range((point.months - point.month) // 12, -1, -1):
        months = owed[12 * year + 1 :]
        for k in range(12):
            later += months[k]
            months[k] = 0.0
        if has_own_rate(interest, point):
            factor = _own_factor(point, 12 * year)
        elif interest.from_issue:
            factor = _factor(curve, point.month + point.gone + 12 * year) / now
        else:
            factor = curve[0].factor[12 * year]
        run_off[year] += later / factor


@inlined
def _between(early: float) -> tuple[int, float]:
    """The row of a curve at or below `early`, and the weight of the next. Rows are at most a day apart."""
    row = np.searchsorted(EARLY, early + 1e-12) - 1
    beyond = early - EARLY[row]
    return int(row), 0.0 if beyond < 1e-12 else beyond / (EARLY[row + 1] - EARLY[row])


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
    monthly = yearly_growth ** (-1 / 12)
    for k in range(len(factors)):
        factors[k] = factor
        factor *= monthly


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
