"""One policy's probabilities, compiled. `projection.transitions` is the plain twin, and states the formulas."""

from __future__ import annotations

import math

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.products.cash_flow_schedule import AMOUNT, FIXED
from actuarial.projection.portfolio.arrays import (
    ADMINISTRATION,
    CERTAIN,
    DEATH,
    DISABILITY,
    DISABILITY_EXIT,
    END,
    JOINT,
    LAPSE,
    LAST_SURVIVOR,
    ONE_DECREMENT,
    PREMIUMS,
    RESERVE_LAPSED,
    START,
    ModelPoints,
    RateArrays,
    ScheduleArrays,
    Surrender,
)
from actuarial.projection.portfolio.compiled import compiled
from actuarial.projection.portfolio.year import Year, counting, powers, read, write

_NEXT_TO_NOTHING = 1e-6

Step = tuple[float, float, float, float, float, float, float, float]
"""From the first state: stay, die, become disabled, do both, move to state 1, move to 2. Then death in 1 and 2."""


@compiled
def _step_rate(rate: float, step: int, steps: int, gone: float, uniform: bool) -> float:
    """The rate for what is left of a year's `step`-th step, when the share `gone` of it has been lived."""
    if uniform:
        return (1 - gone) * rate / (steps - (step + gone) * rate)
    return -math.expm1((1 - gone) * math.log1p(-rate)) if gone else rate


@compiled
def _step(
    layout: ScheduleArrays, rates: RateArrays, life: int, second: int, year: int, step: int, gone: float
) -> Step:
    model, steps, uniform = layout.model, layout.steps_per_year, layout.uniform
    a = _step_rate(rates.first[life, year], step, steps, gone, uniform)
    if model == ONE_DECREMENT:
        return 1 - a, a, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    b = _step_rate(rates.second[second, year], step, steps, gone, uniform)
    stay, exits = (1 - a) * (1 - b), a + b - a * b
    if model == JOINT:
        return stay, exits, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    if model == LAST_SURVIVOR:
        return stay, a * b, 0.0, 0.0, (1 - a) * b, a * (1 - b), a, b
    if uniform:
        die, disable = a * (1 - b / 2), b * (1 - a / 2)
    else:
        share = 1.0 if a == 1 or b == 0 else math.log1p(-a) / (math.log1p(-a) + math.log1p(-b))
        die, disable = exits * share, exits * (1 - share)
    if model == DISABILITY_EXIT:
        return stay, die, disable, 0.0, 0.0, 0.0, 0.0, 0.0
    c = _step_rate(rates.third[life, year], step, steps, gone, uniform)
    move = b * ((1 - a / 2) * (1 - c) / (1 - c / 2) if uniform else math.sqrt((1 - a) * (1 - c)))
    return stay, die, disable, disable - move, move, 0.0, c, 0.0


@compiled
def fill_events(
    layout: ScheduleArrays,
    rates: RateArrays,
    points: ModelPoints,
    i: int,
    first: int,
    gone: float,
    events: Floats,
) -> None:
    """Each event's probability in each step from `first`, given the policy's state when `gone` of it has passed."""
    steps, term, state = layout.steps_per_year, points.term[i], points.state[i]
    if layout.model == ONE_DECREMENT:
        alive = 1.0 if state == 0 else 0.0
        _one_decrement(layout, rates.first[points.life[i]], term, first, gone, alive, events)
        return
    lapses = layout.amounts[layout.spans[term, 2] :]
    p0, p1, p2 = 1.0 * (state == 0), 1.0 * (state == 1), 1.0 * (state == 2)
    year, step = divmod(first, steps)
    stay = die = disable = both = move1 = move2 = die1 = die2 = 0.0
    for j in range(first, term * steps):
        if layout.uniform or step == 0 or j <= first + 1:
            stay, die, disable, both, move1, move2, die1, die2 = _step(
                layout, rates, points.life[i], points.second_life[i], year, step, gone
            )
        events[START, j], events[START + 1, j], events[START + 2, j] = p0, p1, p2
        events[DEATH, j], events[DISABILITY, j] = p0 * die, p0 * disable
        events[DEATH + 1, j], events[DEATH + 2, j] = p1 * die1 + p0 * both, p2 * die2
        p0, p1, p2 = p0 * stay, p1 * (1 - die1) + p0 * move1, p2 * (1 - die2) + p0 * move2
        events[END, j], events[END + 1, j], events[END + 2, j], events[LAPSE, j] = p0, p1, p2, p0 * lapses[j]
        p0 *= 1 - lapses[j]
        year, step, gone = (year + 1, 0, 0.0) if step + 1 == steps else (year, step + 1, 0.0)
    j = term * steps
    events[START, j], events[START + 1, j], events[START + 2, j] = p0, p1, p2


@compiled
def _one_decrement(
    layout: ScheduleArrays, rates: Floats, term: int, first: int, gone: float, alive: float, events: Floats
) -> None:
    """The commonest model. Monthly steps are taken a year at a time."""
    steps, lapses = layout.steps_per_year, layout.amounts[layout.spans[term, 2] :]
    if steps != 12 or first >= 12 * term or not _by_years(layout, rates, term, first, gone, alive, events):
        year, step = divmod(first, steps)
        for j in range(first, term * steps):
            rate = _step_rate(rates[year], step, steps, gone, layout.uniform)
            events[START, j], events[DEATH, j] = alive, alive * rate
            alive *= (1 - rate) * (1 - lapses[j])
            year, step, gone = (year + 1, 0, 0.0) if step + 1 == steps else (year, step + 1, 0.0)
        events[START, term * steps] = alive
    if layout.needs_end:
        ends, lapsed = events[END, first:], events[LAPSE, first:]
        starts, deaths, lapses = events[START, first:], events[DEATH, first:], lapses[first:]
        for k in range(term * steps - first):
            ends[k] = max(starts[k] - deaths[k], 0.0)
            lapsed[k] = ends[k] * lapses[k]


@compiled
def _by_years(
    layout: ScheduleArrays, rates: Floats, term: int, first: int, gone: float, alive: float, events: Floats
) -> bool:
    """The months after the first are those of whole years, scaled. False if nobody lasts that long into a year."""
    year, step = divmod(first, 12)
    rate = _step_rate(rates[year], step, 12, gone, layout.uniform)
    starts, deaths, lasting = _year(layout, rates[year], term, year)
    write(events, (START, 12 * year), starts)
    events[START, 12 * year + 12] = lasting
    share = events[START, first + 1]
    if share < _NEXT_TO_NOTHING:
        return False
    scale = alive * (1 - rate) * (1 - layout.amounts[layout.spans[term, 2] + first]) / share
    write(events, (START, 12 * year), starts * scale)
    write(events, (DEATH, 12 * year), deaths * scale)
    events[START, first], events[DEATH, first] = alive, alive * rate
    for later in range(year + 1, term):
        scale *= lasting
        starts, deaths, lasting = _year(layout, rates[later], term, later)
        write(events, (START, 12 * later), starts * scale)
        write(events, (DEATH, 12 * later), deaths * scale)
    events[START, 12 * term] = scale * lasting
    return True


@compiled
def _year(layout: ScheduleArrays, rate: float, term: int, year: int) -> tuple[Year, Year, float]:
    """Of one in force as a policy year starts: those who start each month, die in it, and last the year."""
    at = layout.spans[term, 3] + 13 * year
    kept, all_kept = read(layout.amounts, at), layout.amounts[np.uint64(at + 12)]
    if layout.uniform:
        dying = rate * (1 / 12)
        return kept * (counting() * -dying + 1.0), kept * dying, all_kept * (1 - rate)
    starts, quarter = kept * powers(1 - rate), (1 - rate) * (1 - rate) * (1 - rate)
    return starts, starts * rate, all_kept * (quarter * quarter) * (quarter * quarter)


@compiled
def fill_reserve_lapsed(
    basis: Surrender, points: ModelPoints, i: int, first: int, costs: Floats, events: Floats
) -> None:
    """Each step's lapses times the first state's Zillmer reserve at its end, rolled back from the term."""
    layout, term = basis.layout, points.term[i]
    steps, last = layout.steps_per_year, term * layout.steps_per_year
    _fill_costs(basis, points, i, first, costs)
    v0, v1, v2 = costs[START, last], costs[START + 1, last], costs[START + 2, last]
    year, step, months = term - 1, steps - 1, 12 // steps
    for j in range(last - 1, first - 1, -1):
        reserve = (v0 + costs[CERTAIN, j + 1]) / basis.factors[(j + 1) * months]
        events[RESERVE_LAPSED, j] = events[LAPSE, j] * max(reserve, 0.0)
        stay, die, disable, both, move1, move2, die1, die2 = _step(
            layout, basis.rates, points.life[i], points.second_life[i], year, step, 0.0
        )
        v0, v1, v2 = v0 + costs[END, j], v1 + costs[END + 1, j], v2 + costs[END + 2, j]
        claims = die * costs[DEATH, j] + both * costs[DEATH + 1, j] + disable * costs[DISABILITY, j]
        v0 = costs[START, j] + claims + stay * v0 + move1 * v1 + move2 * v2
        v1 = costs[START + 1, j] + die1 * costs[DEATH + 1, j] + (1 - die1) * v1
        v2 = costs[START + 2, j] + die2 * costs[DEATH + 2, j] + (1 - die2) * v2
        year, step = (year - 1, steps - 1) if step == 0 else (year, step - 1)


@compiled
def _fill_costs(basis: Surrender, points: ModelPoints, i: int, first: int, costs: Floats) -> None:
    """By event and step: benefits and administration less Zillmer premiums, discounted to issue."""
    layout, term = basis.layout, points.term[i]
    months = 12 // layout.steps_per_year
    for event in range(len(costs)):
        row = costs[event, first:]
        for k in range(term * layout.steps_per_year + 1 - first):
            row[k] = 0.0
    for index in range(layout.spans[term, 0], layout.spans[term, 1]):
        leg = layout.legs[index]
        if leg.head > ADMINISTRATION:
            continue
        size = 1.0 if leg.unit == FIXED else points.amount[i]
        if leg.unit > AMOUNT:
            size = (
                -points.zillmer_without_lapses[i] if leg.head == PREMIUMS else points.gross_without_lapses[i]
            )
        if leg.guaranteed < 0:
            for j in range(max(leg.first, first), leg.last):
                paid = (j if leg.every == 1 else j - j % leg.every) * months + leg.lag
                costs[leg.event, j] += size * layout.amounts[leg.at + j] * basis.factors[paid]
            continue
        owed = 0.0
        for j in range(leg.last - 1, leg.guaranteed - 1, -1):
            owed += size * layout.amounts[leg.at + j] * basis.factors[j * months + leg.lag]
            costs[CERTAIN, j] += owed if j > leg.guaranteed else 0.0
        for state in range(3):
            costs[START + state, leg.guaranteed] += owed
