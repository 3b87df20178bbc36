"""How far receipts lie from payments: RIA, dispersion, key-rate durations and Redington's conditions.

`receipts` F are the assets' flows with the future premiums, and A their present value. `liabilities` L
have the present value PV_L. A measure over A is NaN unless A is above zero.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from actuarial.conventions import TOLERANCE, Protection
from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME
from actuarial.core.cash_flows import CashFlows, duration_weights
from actuarial.core.checks import Check
from actuarial.core.quantities import QUANTITIES
from actuarial.core.yields import internal_rate
from actuarial.errors import InputError
from actuarial.immunization.periods import by_period
from actuarial.rates.curve import Curve
from actuarial.text import Text, filled


def share(amount: float, whole: float) -> float:
    """amount / whole, or NaN unless the whole is above zero."""
    return amount / whole if whole > 0 else math.nan


def liability_scale(
    receipts: CashFlows, liabilities: CashFlows, curve: Curve, protect: Protection | None
) -> float:
    """What the liabilities are multiplied by to give the perfect match: A / PV_L for the ratio, else 1."""
    if protect != "ratio":
        return 1.0
    return share(receipts.present_value(curve), liabilities.present_value(curve))


def running_balance(
    receipts: CashFlows, liabilities: CashFlows, curve: Curve, protect: Protection | None = None
) -> tuple[Floats, Floats]:
    """Time 0 and each flow's time, and cumulative (F - L) v just after it.

    For the ratio, L is scaled by A / PV_L. For the amount, the surplus is taken out at time 0.
    Either way the last balance is zero; with no protection it is the surplus.
    """
    scale = liability_scale(receipts, liabilities, curve, protect)
    times = np.concatenate(([0.0], receipts.times, liabilities.times))
    values = np.concatenate(
        ([0.0], receipts.present_values(curve), -scale * liabilities.present_values(curve))
    )
    if protect == "amount":
        values[0] = -values.sum()
    flowing = np.concatenate(([1.0], receipts.amounts, liabilities.amounts)) != 0
    times, values = times[flowing], values[flowing]
    order = np.argsort(times, kind="stable")
    last_of_instant = np.diff(times[order], append=np.inf) > SAME_TIME
    return times[order][last_of_instant], np.cumsum(values[order])[last_of_instant]


def ria(
    receipts: CashFlows, liabilities: CashFlows, curve: Curve, protect: Protection | None = None
) -> float:
    """Absolute immunization risk, in years: the integral of |running balance| up to the last flow, over A."""
    times, balances = running_balance(receipts, liabilities, curve, protect)
    return share(float(np.abs(balances[:-1]) @ np.diff(times)), receipts.present_value(curve))


@dataclass(frozen=True)
class Segment:
    """The RIA of the times after `start`, up to and including `end`.

    `weight` is its receipts' share of A. `contribution` = ria x weight, and these add up to the whole RIA.
    """

    start: float
    end: float
    ria: float
    weight: float
    contribution: float


def grid_step(times: ArrayLike) -> float:
    """The longest of a year, a half, a quarter or a month that all times are multiples of; else 0."""
    years = np.asarray(times, dtype=np.float64)
    for steps in (1, 2, 4, 12):
        if np.allclose(years * steps, np.round(years * steps), rtol=0, atol=1e-4):
            return 1 / steps
    return 0.0


def segment_spans(times: Floats, ends: Sequence[float], step: float) -> Floats:
    """[segment, j]: the years for which the balance after times[j] counts in that segment.

    On a grid the balance struck at a segment's end stands for the `step` that follows, as in the grid sum.
    """
    edges = np.concatenate(([0.0], np.asarray(ends) + step))
    until = np.append(times[1:], times[-1])
    return np.maximum(np.minimum(until, edges[1:, None]) - np.maximum(times, edges[:-1, None]), 0.0)


def ria_by_segment(
    receipts: CashFlows,
    liabilities: CashFlows,
    curve: Curve,
    ends: Sequence[float],
    protect: Protection | None = None,
    step: float | None = None,
) -> list[Segment]:
    """Each segment's part of the RIA integral over the present value of its receipts (NaN if it has none).

    The first segment starts at 0. One more is added where flows go on after the last of `ends`.
    `step` defaults to the grid that the flows and the ends lie on.
    """
    times, balances = running_balance(receipts, liabilities, curve, protect)
    ends = list(rising_terms(ends, Text("Segment ends")))
    if times[-1] > ends[-1] + SAME_TIME:
        ends.append(float(times[-1]))
    step = grid_step([*times, *ends]) if step is None else step
    areas = segment_spans(times, ends, step) @ np.abs(balances)
    values = by_period(receipts.times, receipts.present_values(curve), np.array(ends))
    total = receipts.present_value(curve)
    return [
        Segment(start, end, share(area, value), share(value, total), share(area, total))
        for start, end, area, value in zip([0.0, *ends], ends, areas.tolist(), values.tolist(), strict=False)
    ]


@dataclass(frozen=True)
class Dispersion:
    """Sums of (t - H)^2 x v / A, and of |t - H| x v / A, where x is F, F - L (net) or |F - L| (gaps)."""

    horizon: float
    m_squared_assets: float
    m_squared_net: float
    m_squared_gaps: float
    m_absolute_assets: float
    m_absolute_net: float


def dispersion(
    receipts: CashFlows, liabilities: CashFlows, curve: Curve, horizon: float | None = None
) -> Dispersion:
    """M-squared and M-absolute about the horizon H: by default the liabilities' Fisher-Weil duration."""
    centre = liabilities.fisher_weil_duration(curve) if horizon is None else horizon
    value = receipts.present_value(curve)
    net = receipts - liabilities
    gaps = CashFlows(net.times, np.abs(net.amounts))

    def moment(flows: CashFlows, power: int) -> float:
        return share(float(flows.present_values(curve) @ np.abs(flows.times - centre) ** power), value)

    return Dispersion(
        centre, moment(receipts, 2), moment(net, 2), moment(gaps, 2), moment(receipts, 1), moment(net, 1)
    )


def flat_yield(flows: CashFlows, curve: Curve) -> float:
    """The one annual rate that gives the flows their value on the curve. NaN for flows of mixed sign."""
    flows = flows.merged().after(0.0)
    if not len(flows) or flows.amounts.min() < 0 < flows.amounts.max():
        return math.nan
    return internal_rate(flows.times, flows.amounts, flows.present_value(curve))


def macaulay_duration(flows: CashFlows, curve: Curve) -> float:
    """sum t F (1 + y)^-t / PV in years, at the flows' own flat yield y."""
    rate = flat_yield(flows, curve)
    if math.isnan(rate):
        return math.nan
    values = flows.amounts * (1 + rate) ** -flows.times
    return float(values @ flows.times / values.sum())


MEASURES: dict[str, Callable[[CashFlows, Curve], float]] = {
    "pv": CashFlows.present_value,
    "yield": flat_yield,
    "macaulay_duration": macaulay_duration,
    "fisher_weil_duration": CashFlows.fisher_weil_duration,
    "duration": CashFlows.duration,
    "money_duration": CashFlows.money_duration,
    "convexity": CashFlows.convexity,
    "money_convexity": CashFlows.money_convexity,
}
"""By their keys in `QUANTITIES`."""


def by_side(sides: Mapping[str, CashFlows], curve: Curve, *keys: str) -> dict[str, float]:
    """Those measures of each side, under keys such as `pv_assets`."""
    return {f"{key}_{side}": MEASURES[key](flows, curve) for key in keys for side, flows in sides.items()}


def rising_terms(terms: Sequence[float], name: str) -> tuple[float, ...]:
    """The terms, refused unless there are some and they are finite, above 0 and rising. `name` may be a flag."""
    array = np.asarray(terms, dtype=np.float64)
    if not (array.size and np.isfinite(array).all() and (np.diff(array, prepend=0.0) > 0).all()):
        raise InputError(
            "{name} '{terms}' must be years above 0, in rising order, such as 1,5,10.",
            name=filled(name),
            terms=",".join(f"{term:g}" for term in array),
        )
    return tuple(array.tolist())


def triangular_shift(key_terms: Sequence[float], index: int, size: float) -> Callable[[Floats], Floats]:
    """For `Curve.shifted`: a move of `size` at key_terms[index], which falls straight to 0 at its neighbours.

    Outside the first and last key terms it stays level, so equal moves at them all make a parallel one.
    """
    keys = rising_terms(key_terms, Text("Key terms"))
    peak = size * (np.arange(len(keys)) == index)
    return lambda times: np.interp(times, keys, peak)


def key_rate_weights(times: Floats, key_terms: Sequence[float]) -> Floats:
    """[key, j]: the share of a triangular move at that key term that reaches the spot rate for times[j]."""
    keys = rising_terms(key_terms, Text("Key terms"))
    return np.array([triangular_shift(keys, index, 1.0)(times) for index in range(len(keys))])


def key_rate_money_durations(flows: CashFlows, curve: Curve, key_terms: Sequence[float]) -> Floats:
    """-dPV for a triangular move at each key term. They add up to the money duration."""
    exposures = flows.amounts * duration_weights(flows.times, curve)
    return key_rate_weights(flows.times, key_terms) @ exposures


def key_rate_durations(flows: CashFlows, curve: Curve, key_terms: Sequence[float]) -> Floats:
    """Key-rate money durations over PV. They add up to the modified duration."""
    money = key_rate_money_durations(flows, curve, key_terms)
    if math.isnan(flows.duration(curve)):
        return np.full_like(money, math.nan)
    return money / flows.present_value(curve)


@dataclass(frozen=True)
class Redington:
    """The conditions for immunity to a small parallel move. Each has the liabilities' figure as its minimum."""

    value: Check
    duration: Check
    convexity: Check

    @property
    def met(self) -> bool:
        """Whether all three hold."""
        return all(check.passed for check in (self.value, self.duration, self.convexity))


def redington(
    receipts: CashFlows,
    liabilities: CashFlows,
    curve: Curve,
    protect: Protection | None = None,
    tolerance: float = TOLERANCE,
) -> Redington:
    """Equal value, equal modified duration, and asset convexity at least the liabilities'.

    With a protected surplus the assets may be worth more. For its amount, money durations and money
    convexities are compared.
    """

    def condition(key: str, *, or_more: bool) -> Check:
        ours, theirs = MEASURES[key](receipts, curve), MEASURES[key](liabilities, curve)
        name, unit = QUANTITIES[key]
        check = Check(key, name, unit=unit, allowance=tolerance * abs(theirs))
        return check.judged(ours, theirs, math.nan if or_more else theirs)

    money = protect == "amount"
    return Redington(
        condition("pv", or_more=protect is not None),
        condition("money_duration" if money else "duration", or_more=False),
        condition("money_convexity" if money else "convexity", or_more=True),
    )
