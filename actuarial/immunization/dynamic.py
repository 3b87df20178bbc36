"""Dynamic immunization: how a match wears as time passes and rates follow today's forwards."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from actuarial.conventions import RIA_MONTHS, TOLERANCE, Protection
from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME
from actuarial.core.cash_flows import CashFlows
from actuarial.immunization.measures import liability_scale, redington, ria, share
from actuarial.rates.curve import Curve
from actuarial.text import Text

SPARE_YEARS = 2.0
"""Iturricastillo and others advise rebalancing this long before the matched flows run out."""

RebalanceCause = Literal["conditions", "unmatched-flow", "duration-drift", "none"]
REBALANCE_CAUSES = {
    "conditions": Text("The conditions are not met"),
    "unmatched-flow": Text("The first unmatched flow"),
    "duration-drift": Text("The durations drift apart"),
    "none": Text("Every flow is matched"),
}


@dataclass(frozen=True)
class FuturePosition:
    """The flows after `time`, on the forward curve for that time.

    `share_to_come` is their part of the receipts' initial present value. `duration_gap` is the receipts'
    Fisher-Weil duration less the liabilities'; to protect the amount, the latter is weighted by PV_L / A.
    """

    time: float
    share_to_come: float
    ria: float
    duration_gap: float


@dataclass(frozen=True)
class Rebalancing:
    """When the match needs attention. A time is NaN where the event never comes."""

    matched_until: float
    """The last flow of the initial period in which receipts equal payments (times A / PV_L for the ratio)."""
    rebalance_time: float
    rebalance_cause: RebalanceCause
    advised_time: float
    """`SPARE_YEARS` before the matched period ends, and no later than `rebalance_time`."""
    ria_limit_time: float
    """The first time on the path at which RIA is over its limit."""
    first_shortfall_time: float
    """When payments first exceed all the cash received, so that assets must be sold."""
    path: tuple[FuturePosition, ...]


def rebalancing(
    receipts: CashFlows,
    liabilities: CashFlows,
    curve: Curve,
    protect: Protection = "ratio",
    ria_limit: float = RIA_MONTHS / 12,
    tolerance: float = TOLERANCE,
    period: float = 0.0,
) -> Rebalancing:
    """Rebalancing is due now if Redington's conditions fail, and else at the first unmatched flow.

    With a `period`, in years, present values need only match over each period.

    A protected amount has no duration of its own while the flows age around it, so the gap drifts by
    time x surplus / A; it is also due when that passes the tolerance.
    """
    value = receipts.present_value(curve)
    scaled = liabilities * liability_scale(receipts, liabilities, curve, protect)
    times = np.unique(np.concatenate((receipts.merged().times, liabilities.merged().times)))
    unmatched = _first_unmatched(receipts - scaled, curve, tolerance * value, period)
    matched_until = float(times[~(times > unmatched - SAME_TIME)].max(initial=0.0))

    due: dict[RebalanceCause, float] = {"unmatched-flow": unmatched}
    surplus = abs(value - scaled.present_value(curve))
    if surplus > tolerance * value:
        due["duration-drift"] = tolerance * abs(liabilities.money_duration(curve)) / surplus
    if not redington(receipts, liabilities, curve, protect, tolerance).met:
        due = {"conditions": 0.0}
    events = [(time, cause) for cause, time in due.items() if not math.isnan(time)]
    rebalance_time, cause = min(events) if events else (math.nan, "none")

    path_times = _path_times(times, matched_until)
    path = tuple(_position_at(receipts, liabilities, curve, protect, time) for time in path_times)
    cash = receipts - liabilities
    return Rebalancing(
        matched_until=matched_until,
        rebalance_time=rebalance_time,
        rebalance_cause=cause,
        advised_time=float(np.minimum(rebalance_time, max(matched_until - SPARE_YEARS, 0.0))),
        ria_limit_time=next((position.time for position in path if position.ria > ria_limit), math.nan),
        first_shortfall_time=_first(cash.times, np.cumsum(cash.amounts) < -tolerance * value),
        path=path,
    )


def _first_unmatched(net: CashFlows, curve: Curve, allowance: float, period: float) -> float:
    """The first flow of the first period that closes with a running balance."""
    balances = np.cumsum(net.present_values(curve))
    if period:
        periods = np.ceil((net.times - SAME_TIME) / period)
        balances = balances[np.searchsorted(periods, periods, side="right") - 1]
    return _first(net.times, np.abs(balances) > allowance)


def _first(times: Floats, happens: np.ndarray) -> float:
    return float(times[happens][0]) if happens.any() else math.nan


def _path_times(times: Floats, matched_until: float) -> list[float]:
    """Each whole year (each quarter for a short run) and the end of the matched period."""
    step = 1.0 if times[-1] > 5 else 0.25
    grid = np.arange(0.0, times[-1], step)
    nearest = times[np.searchsorted(times, grid - SAME_TIME)]
    chosen = np.union1d(np.where(nearest < grid + SAME_TIME, nearest, grid), [matched_until])
    return chosen[chosen < times[-1] - SAME_TIME].tolist()


def _position_at(
    receipts: CashFlows, liabilities: CashFlows, curve: Curve, protect: Protection, time: float
) -> FuturePosition:
    later = curve.seen_from(time)
    coming, owed = receipts.after(time), liabilities.after(time)
    value = coming.present_value(later)
    moments = [float(side.present_values(later) @ side.times) for side in (coming, owed)]
    return FuturePosition(
        time,
        share(value * float(curve.discount(time)), receipts.present_value(curve)),
        ria(coming, owed, later, protect),
        share(moments[0] - moments[1] * liability_scale(coming, owed, later, protect), value),
    )
