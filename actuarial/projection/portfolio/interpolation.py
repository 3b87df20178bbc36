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
from actuarial.products.cash_flow_schedule import AMOUNT, FIXED, PREMIUM, CashFlowSchedule
from actuarial.projection.portfolio.arrays import DEAD, FRACTIONS, HEADS, PREMIUMS, ModelPoints
from actuarial.projection.portfolio.layout import HEAD_OF
from actuarial.projection.portfolio.policies import distinct

SchedulesByTerm = Callable[[int], CashFlowSchedule]


def interpolated(
    values_at: Callable[[ModelPoints, bool], Floats], schedules: SchedulesByTerm, points: ModelPoints
) -> Floats:
    """Present values as the kernel gives them. `values_at(points, with_due)` values the points where they stand."""
    start, zero = points.month // 12 * 12, np.zeros_like(points.offset)
    gone = _gone(points)
    before = values_at(points._replace(month=start, offset=zero), False)
    after = values_at(points._replace(month=start + 12, offset=zero), True)
    _, paid, later = _instalments(schedules, points)
    return (1 - gone) * before + gone * (after + later) - paid


def unearned(schedules: SchedulesByTerm, points: ModelPoints) -> Floats:
    """The unearned part of the inventory premiums paid in this policy year."""
    opening, paid, later = (part[PREMIUMS, 1] for part in _instalments(schedules, points))
    return points.inventory * (opening + paid - _gone(points) * (opening + later))


def _gone(points: ModelPoints) -> Floats:
    return (points.month % 12 + FRACTIONS[points.offset]) / 12


def _instalments(schedules: SchedulesByTerm, points: ModelPoints) -> Floats:
    """By head and part, for a policy that stays in its state: what was due on the anniversary, since, and in all."""
    found = np.zeros((3, HEADS, 2, len(points.term)))
    for term in distinct(points.term)[0].tolist():
        rows = np.flatnonzero(points.term == term)
        year, month = np.divmod(points.month[rows], 12)
        table = _by_month(schedules(term))
        state = points.state[rows]
        opening = table[state, year, 0]
        for index, due in enumerate(
            (opening, table[state, year, month] - opening, table[state, year, 12] - opening)
        ):
            found[index, :, 0][:, rows] = due[..., FIXED].T + points.amount[rows] * due[..., AMOUNT].T
            found[index, :, 1][:, rows] = due[..., PREMIUM].T
    return found


def _by_month(schedule: CashFlowSchedule) -> Floats:
    """By state, policy year, month from 0 to 12, head and unit: the year's instalments so far."""
    table = np.zeros((DEAD + 1, schedule.term, 13, HEADS, 3))
    year = np.arange(schedule.term * schedule.steps_per_year) // schedule.steps_per_year
    for stream in (stream for stream in schedule.streams if stream.trigger in ("start", "end")):
        month = np.rint(12 * (stream.times[:-1] - year)).astype(np.int64)
        shares = stream.shares if stream.guaranteed_from is None else np.ones(DEAD + 1)
        for state, share in enumerate(shares):
            table[state, year, month, HEAD_OF[stream.cause]] += share * stream.amounts[:, :-1].T
    return table.cumsum(axis=2)
