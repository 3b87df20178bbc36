"""The compiled projection: each policy on its own, on one basis, with its loops over time vectorised.

Pricing, reserving, stresses and lifelib's conventions all call it, and differ only in its arguments.
"""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable
from importlib import resources
from typing import Any, NamedTuple

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.products.cash_flow_schedule import AMOUNT, PREMIUM
from actuarial.projection.portfolio.arrays import (
    ADMINISTRATION,
    CAUSES,
    CERTAIN,
    CONVEXITY,
    DURATION,
    EVENTS,
    EVERYTHING,
    FACTOR,
    FRACTIONS,
    HEADS,
    INFLATED,
    PAD,
    PREMIUMS,
    START,
    VALUES,
    Discounts,
    ModelPoints,
    Projected,
    RateArrays,
    ScheduleArrays,
    Surrender,
    aligned,
)
from actuarial.projection.portfolio.compiled import cached, compiled
from actuarial.projection.portfolio.probabilities import fill_events, fill_reserve_lapsed
from actuarial.projection.portfolio.year import add, read, total, write, zeros

_INCOME, _OUTGO, _BOOKED = range(3)


class _Work(NamedTuple):
    """Room for one policy's workings."""

    events: Floats
    costs: Floats
    flows: Floats
    discounts: Floats
    year_ends: Floats


def project(
    layout: ScheduleArrays,
    rates: RateArrays,
    points: ModelPoints,
    discounts: Discounts,
    *,
    surrender: Surrender | None = None,
    with_due: bool = False,
    detail: int = VALUES,
) -> Projected:
    """Value the flows after each policy's duration; `with_due` adds those that fall due at that very time."""
    policies = len(points.term)
    room = int((12 * points.term - np.minimum(points.month, 0)).max(initial=0)) + 12 + PAD
    if discounts.table.shape[2] < room or rates.first.shape[1] < points.term.max(initial=0):
        raise ValueError("The tables are shorter than the policies.")  # Compiled code checks no index.
    room, first = -(-room // 12) * 12, int(not with_due)
    events, costs = (aligned(EVENTS, room, month=0) for _ in range(2))
    flows, own_discounts = (aligned(rows, room, month=first) for rows in (3, 4))
    work = _Work(events, costs, flows, own_discounts, np.ones(room // 12 + 1))
    work.events[CERTAIN] = 1.0
    out = Projected(
        np.zeros((HEADS, 2, policies)),
        np.zeros((4, policies if detail == EVERYTHING else 0)),
        aligned(len(CAUSES), room, month=first),
        aligned(room, month=first),
        np.zeros(room // 12 + 1),
    )
    surrender = surrender or Surrender(layout, rates, work.year_ends)
    _project(layout, rates, points, discounts, surrender, with_due, detail, work, out)
    return out


@compiled
def _policy(
    layout: ScheduleArrays,
    rates: RateArrays,
    points: ModelPoints,
    discounts: Discounts,
    surrender: Surrender,
    with_due: bool,
    detail: int,
    work: _Work,
    out: Projected,
    i: int,
) -> None:
    term, month, months = points.term[i], points.month[i], 12 // layout.steps_per_year
    first, into = (max(month, 0), 0) if months == 1 else divmod(max(month, 0), months)
    fill_events(layout, rates, points, i, first, (into + FRACTIONS[points.offset[i]]) / months, work.events)
    if layout.needs_reserve:
        fill_reserve_lapsed(surrender, points, i, first, work.costs, work.events)
    table, year_ends = discounts.table[points.offset[i]], discounts.year_ends
    if discounts.from_issue:
        _see_from_duration(discounts, points, i, min(months, 6), detail, work)
        table, year_ends = work.discounts, work.year_ends
    for index in range(layout.spans[term, 0], layout.spans[term, 1]):
        leg = layout.legs[index]
        start = max(leg.first, first if with_due or leg.lag else first + 1)
        if start >= leg.last:
            continue
        size = points.amount[i] if leg.unit == AMOUNT else 1.0
        if leg.guaranteed > first:
            j = leg.guaranteed
            size *= work.events[START, j] + work.events[START + 1, j] + work.events[START + 2, j]
        cash = booked = size * points.policy_count[i]
        if leg.unit == PREMIUM:
            cash *= points.charged[i]
            booked *= -points.inventory[i] if leg.head == PREMIUMS else points.gross[i]
        booked = booked if leg.head <= ADMINISTRATION else 0.0
        factors = table[INFLATED if leg.head == ADMINISTRATION else FACTOR]
        if months == 1 and leg.every == 1:
            value = _pay_monthly(layout, leg, start, month, factors, cash, booked, detail, work, out)
        else:
            value = _pay_in_runs(layout, leg, start, month, factors, cash, booked, detail, work, out)
        out.values[leg.head, 1 if leg.unit == PREMIUM else 0, i] += size * value
    if detail == EVERYTHING:
        _measure(points, i, table, year_ends, work.flows, out)


@compiled
def _pay_monthly(
    layout: ScheduleArrays,
    leg: Any,
    start: int,
    month: int,
    factors: Floats,
    cash: float,
    booked: float,
    detail: int,
    work: _Work,
    out: Projected,
) -> float:
    """The value of a leg whose steps are paid in consecutive months."""
    value, side, due = zeros(), _INCOME if leg.head == PREMIUMS else _OUTGO, start + leg.lag - month
    at, event, cause = leg.at, leg.event, leg.cause
    for j in range(start, leg.last, 12):
        probable = read(layout.amounts, at + j) * read(work.events, (event, j))
        value += probable * read(factors, due)
        if detail != VALUES:
            add(out.monthly, (cause, due), probable * cash)
        if detail == EVERYTHING:
            add(work.flows, (side, due), probable * cash)
            add(work.flows, (_BOOKED, due), probable * booked)
        due += 12
    return total(value)


@compiled
def _pay_in_runs(
    layout: ScheduleArrays,
    leg: Any,
    start: int,
    month: int,
    factors: Floats,
    cash: float,
    booked: float,
    detail: int,
    work: _Work,
    out: Projected,
) -> float:
    """The value of any other leg. A claim whose mid-year date has passed is paid in the coming month."""
    months, value = 12 // layout.steps_per_year, 0.0
    side = _INCOME if leg.head == PREMIUMS else _OUTGO
    for run in range(start - start % leg.every, leg.last, leg.every):
        j = max(run, start)
        if run + leg.every - j == 12:
            probable = total(read(layout.amounts, leg.at + j) * read(work.events, (leg.event, j)))
        else:
            amounts, chances, probable = layout.amounts[leg.at + j :], work.events[leg.event, j:], 0.0
            for k in range(run + leg.every - j):
                probable += amounts[k] * chances[k]
        due = max(run * months + leg.lag - month, min(leg.lag, 1))
        value += probable * factors[due]
        if detail != VALUES:
            out.monthly[leg.cause, due] += cash * probable
        if detail == EVERYTHING:
            work.flows[side, due] += cash * probable
            work.flows[_BOOKED, due] += booked * probable
    return value


@compiled
def _measure(
    points: ModelPoints, i: int, table: Floats, year_ends: Floats, flows: Floats, out: Projected
) -> None:
    """Add up the policy's durations, timing and run-off, and clear its flows."""
    left, gone = 12 * points.term[i] - points.month[i], FRACTIONS[points.offset[i]]
    owed, a, b, c, d = 0.0, zeros(), zeros(), zeros(), zeros()
    for year in range((left - 1) // 12, -1, -1):
        k = 12 * year + 1
        owed += total(read(flows, (_BOOKED, k)) * read(table, (FACTOR, k)))
        out.run_off[year] += owed / year_ends[year]
        income, outgo = read(flows, (_INCOME, k)), read(flows, (_OUTGO, k))
        durations, convexities = read(table, (DURATION, k)), read(table, (CONVEXITY, k))
        a, b = a + income * durations, b + income * convexities
        c, d = c + outgo * durations, d + outgo * convexities
        add(out.early, k, (income + outgo) * gone)
        for side in range(3):
            write(flows, (side, k), zeros())
    out.moments[0, i], out.moments[1, i] = total(a), total(b)
    out.moments[2, i], out.moments[3, i] = total(c), total(d)


@compiled
def _see_from_duration(
    discounts: Discounts, points: ModelPoints, i: int, spacing: int, detail: int, work: _Work
) -> None:
    """The policy's own discount table: the forward curve from its duration, in the months that can have a payment."""
    month, table = points.month[i], work.discounts
    whole, now = discounts.table[0], discounts.table[points.offset[i]]
    table[FACTOR, 0] = table[INFLATED, 0] = 1.0
    k = 1
    while month + k <= 12 * points.term[i]:
        factor = whole[0, month + k] / now[0, month]
        if discounts.shift or detail == EVERYTHING:
            time = (k - FRACTIONS[points.offset[i]]) / 12
            growth = math.exp((now[1, month] - whole[1, month + k]) / time) + discounts.shift
            factor = growth**-time if discounts.shift else factor
            table[DURATION, k] = factor * time / growth
            table[CONVEXITY, k] = table[DURATION, k] * (time + 1) / growth
        table[FACTOR, k] = table[INFLATED, k] = factor
        k += 1 if spacing == 1 else spacing - (month + k) % spacing
    for year in range(points.term[i] - month // 12):
        work.year_ends[year] = now[0, month + 12 * year] / now[0, month]


def _entry_point() -> Callable[..., None]:
    # numba's cache watches only this file, but its key includes a closure's variables.
    sources = (
        resources.files(__package__) / f"{name}.py"
        for name in ("arrays", "probabilities", "compiled", "year")
    )
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).digest()
    version = 1 + int.from_bytes(digest[:6])

    def run(
        layout: ScheduleArrays,
        rates: RateArrays,
        points: ModelPoints,
        discounts: Discounts,
        surrender: Surrender,
        with_due: bool,
        detail: int,
        work: _Work,
        out: Projected,
    ) -> None:
        for i in range(len(points.term) if version else 0):
            _policy(layout, rates, points, discounts, surrender, with_due, detail, work, out, i)

    return cached(run)


_project = _entry_point()
