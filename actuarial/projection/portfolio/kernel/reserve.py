"""The Zillmer reserve that a surrender value follows, rolled back from the term. `Projection.values` is its twin."""

from __future__ import annotations

from actuarial.projection.portfolio.kernel.amounts import fill_amounts, shape_index, window
from actuarial.projection.portfolio.kernel.compiled import compiled
from actuarial.projection.portfolio.kernel.discounting import due_month
from actuarial.projection.portfolio.kernel.payments import (
    guarantee_of,
    in_provision,
    part_of_month,
    pay_day,
    position_of,
    share_in,
)
from actuarial.projection.portfolio.kernel.records import (
    ANNUITY_DAYS,
    CHANCES,
    DEATH,
    DISABILITY,
    END,
    EVENTS,
    RESERVE,
    START,
    KernelBasis,
    PayDays,
    PointRun,
    Record,
    Records,
)
from actuarial.projection.portfolio.kernel.transitions import step_of

_CERTAIN = EVENTS


@compiled
def fill_reserve(run: PointRun, basis: KernelBasis, annuities: Records, days: PayDays) -> None:
    """The first state's reserve at each month's end, and at least 0. `run` stands at an anniversary, with its rates."""
    point, costs, rates = run.point, run.work.costs, run.work.rates
    for event in range(EVENTS + 1):
        row = costs[event, point.month : point.months + 1]
        for k in range(len(row)):
            row[k] = 0.0
    for index in range(len(basis.legs)):
        leg = basis.legs[index]
        if in_provision(leg, point):
            _add_costs(run, leg, basis.shapes[shape_index(leg, point)], annuities[leg.annuity], days)
    v0 = v1 = v2 = 0.0
    for j in range(point.months, point.month, -1):
        a, b, c = (rates[0, j], rates[1, j], rates[2, j]) if j < point.months else (0.0, 0.0, 0.0)
        step = step_of(run.terms, a, b, c)
        v0, v1, v2 = v0 + costs[END, j], v1 + costs[END + 1, j], v2 + costs[END + 2, j]
        claims = step.die * costs[DEATH, j] + step.disable * costs[DISABILITY, j]
        claims += step.disable_and_die * costs[DEATH + 1, j]
        v0 = costs[START, j] + claims + step.stay * v0 + step.move_to_1 * v1 + step.move_to_2 * v2
        v1 = costs[START + 1, j] + step.die_in_1 * costs[DEATH + 1, j] + (1 - step.die_in_1) * v1
        v2 = costs[START + 2, j] + step.die_in_2 * costs[DEATH + 2, j] + (1 - step.die_in_2) * v2
        reserve = (v0 + costs[_CERTAIN, j]) / days.anniversary.factor[due_month(point, j, 0.0)]
        run.work.quantities[RESERVE, j - 1] = max(reserve, 0.0)


@compiled
def _add_costs(run: PointRun, leg: Record, shape: Record, annuity: Record, days: PayDays) -> None:
    """A leg's discounted payments, by event and month. A guarantee is one cost at its start, and certain after it."""
    point, costs, position = run.point, run.work.costs, position_of(leg, annuity)
    first, end, every = window(leg, point, annuity, point.month)
    if first >= end:
        return
    fill_amounts(run, leg, shape, annuity, first, end)
    certain_from, certain_end = guarantee_of(leg, point, annuity)
    guaranteed, size = run.work.events[CHANCES], in_provision(leg, point)
    for j in range(point.month, min(certain_end, end)):
        guaranteed[j] = 0.0
    for j in range(first, end, every):
        which, k = pay_day(leg, point, j, position)
        cost = size * run.work.amounts[j] * days[which].factor[k]
        if j < certain_end:
            guaranteed[j] = cost
            continue
        at_end = part_of_month(point, j, position) if leg.window == ANNUITY_DAYS else 0.0
        for state in range(1 if leg.event >= DISABILITY else 3):
            costs[leg.event + state, j] += cost * share_in(leg, annuity, state) * (1 - at_end)
            costs[END + state, j] += cost * share_in(leg, annuity, state) * at_end
    owed = 0.0
    for j in range(min(certain_end, end) - 1, max(certain_from, point.month) - 1, -1):
        owed += guaranteed[j]
        if j > certain_from:
            costs[_CERTAIN, j] += owed
        else:
            for state in range(3):
                costs[START + state, j] += owed
