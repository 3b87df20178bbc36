"""One policy's monthly rates and probabilities. `projection.transitions` is the plain twin."""

from __future__ import annotations

import math
from typing import NamedTuple

from actuarial.core.arrays import Floats
from actuarial.projection.portfolio.kernel.compiled import compiled, inlined, unsigned
from actuarial.projection.portfolio.kernel.records import (
    DEATH,
    DISABILITY,
    DISABILITY_EXIT,
    DISABILITY_RATES,
    DISABLED_STATE,
    END,
    JOINT,
    LAPSE,
    LAPSE_RATES,
    LAST_SURVIVOR,
    MORTALITY_RATES,
    ONE_DECREMENT,
    START,
    PointRun,
    Record,
    Records,
)


class Step(NamedTuple):
    """A month's probabilities. All but the last two are from the first state."""

    stay: float
    die: float
    disable: float
    disable_and_die: float
    move_to_1: float
    move_to_2: float
    die_in_1: float
    die_in_2: float


@inlined
def monthly_rate(table: Record, uniform: bool, j: int) -> float:
    """q / (12 - k q) in a year's k-th month if deaths are uniform, and else 1 - (1 - q)^(1/12)."""
    year, k = divmod(unsigned(j), unsigned(12))
    return table.yearly[year] / (12 - k * table.yearly[year]) if uniform else table.monthly[year]


@compiled
def fill_monthly_rates(table: Record, uniform: bool, point: Record, rates: Floats) -> None:
    """The rate of each whole month from the valuation."""
    for j in range(max(point.month, 0), point.months):
        rates[j] = monthly_rate(table, uniform, j)


@inlined
def _fill_decrement(run: PointRun, table: Record, kind: int, rates: Floats) -> None:
    """Under the scenario, and only for the time from the valuation to the term."""
    point, uniform = run.point, run.terms.uniform
    if run.scenario.changes_rates[kind]:
        _fill_changed_rates(run, table, kind, rates)
    else:
        fill_monthly_rates(table, uniform, point, rates)
    last = point.months - 1
    if point.last_part < 1:
        rates[last] = exposed(
            rates[last], point.gone if point.month == last else 0.0, point.last_part, uniform
        )
    if point.gone > 0 and (point.month < last or point.last_part == 1):
        rates[point.month] = exposed(rates[point.month], point.gone, 1.0, uniform)


@compiled
def fill_rates(run: PointRun, tables: Records) -> None:
    """Those of each of the model's decrements, into `work.rates`."""
    model, point = run.terms.model, run.point
    for row in range(1 if model == ONE_DECREMENT else 3 if model == DISABLED_STATE else 2):
        kind = DISABILITY_RATES if row == 1 and model < JOINT else MORTALITY_RATES
        _fill_decrement(run, tables[row, point.second_life if row else point.life], kind, run.work.rates[row])


@compiled
def _fill_changed_rates(run: PointRun, table: Record, kind: int, rates: Floats) -> None:
    """A table's end stays its end, and years that are not covered against disability stay so."""
    point, factors, additions = run.point, run.scenario.factors[kind], run.scenario.additions[kind]
    known, level = -1.0, 0.0
    for j in range(max(point.month, 0), point.months):
        q = table.yearly[j // 12]
        if q < 1 and (q > 0 or kind == MORTALITY_RATES):
            q = min(max(q * factors[j - point.month] + additions[j - point.month], 0.0), 1.0)
        if run.terms.uniform:
            level = q / (12 - j % 12 * q)
        elif q != known:
            known, level = q, -math.expm1(math.log1p(-q) / 12)
        rates[j] = level


@inlined
def exposed(rate: float, start: float, end: float, uniform: bool) -> float:
    """The rate between two points of a month."""
    return (end - start) * rate / (1 - start * rate) if uniform else 1 - (1 - rate) ** (end - start)


@compiled
def fill_events(run: PointRun) -> None:
    """Each event's probability in each month from the valuation, given the policy's state then."""
    point, work, first = run.point, run.work, max(run.point.month, 0)
    yearly, lapses = run.terms.lapses[point.premium_period, first:], work.lapses[first : point.months]
    open_for = point.lapse_end - first
    for k in range(len(lapses)):
        lapses[k] = yearly[k] if k < open_for else 0.0
    if run.scenario.changes_rates[LAPSE_RATES]:
        _change_lapses(run)
    if run.terms.model != ONE_DECREMENT:
        _fill_states(run)
        return
    q, starts, deaths = work.rates[0, first:], work.events[START, first:], work.events[DEATH, first:]
    alive = 1.0 if point.state == 0 else 0.0
    for k in range(len(lapses)):
        starts[k], deaths[k] = alive, alive * q[k]
        alive *= (1 - q[k]) * (1 - lapses[k])
    starts[len(lapses)] = alive
    if run.terms.has_ends:
        ends, lapsed = work.events[END, first:], work.events[LAPSE, first:]
        for k in range(len(lapses)):
            ends[k] = starts[k] * (1 - q[k])
            lapsed[k] = ends[k] * lapses[k]
        ends[len(lapses)], lapsed[len(lapses)] = alive, 0.0


@compiled
def _change_lapses(run: PointRun) -> None:
    point, scenario, period = run.point, run.scenario, run.point.premium_period
    known, level = -1.0, 0.0
    for j in range(
        max(point.month, 0) // period * period + period - 1, min(point.lapse_end, point.months), period
    ):
        rate = run.terms.yearly_lapses[j // 12] * scenario.factors[LAPSE_RATES, j - point.month]
        rate = min(max(rate + scenario.additions[LAPSE_RATES, j - point.month], 0.0), 1.0)
        if rate != known:
            known, level = rate, 1 - (1 - rate) ** (period / 12)
        run.work.lapses[j] = level


@compiled
def _fill_states(run: PointRun) -> None:
    point, rates, events = run.point, run.work.rates, run.work.events
    p0, p1, p2 = 1.0 * (point.state == 0), 1.0 * (point.state == 1), 1.0 * (point.state == 2)
    first, step = max(point.month, 0), Step(1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for j in range(first, point.months):
        if j == first or not same_rates(rates[:, j - 1], rates[:, j]):
            step = step_of(run.terms, rates[0, j], rates[1, j], rates[2, j])
        events[START, j], events[START + 1, j], events[START + 2, j] = p0, p1, p2
        events[DEATH, j], events[DISABILITY, j] = p0 * step.die, p0 * step.disable
        events[DEATH + 1, j] = p1 * step.die_in_1 + p0 * step.disable_and_die
        events[DEATH + 2, j] = p2 * step.die_in_2
        p1 = p1 * (1 - step.die_in_1) + p0 * step.move_to_1
        p2 = p2 * (1 - step.die_in_2) + p0 * step.move_to_2
        p0 *= step.stay
        events[END, j], events[END + 1, j], events[END + 2, j] = p0, p1, p2
        events[LAPSE, j] = p0 * run.work.lapses[j]
        p0 *= 1 - run.work.lapses[j]
    j = point.months
    events[START, j], events[START + 1, j], events[START + 2, j] = p0, p1, p2
    events[END, j], events[END + 1, j], events[END + 2, j], events[LAPSE, j] = p0, p1, p2, 0.0


@inlined
def same_rates(some: Floats, others: Floats) -> bool:
    """At constant force a step needs logarithms, but changes only once a year."""
    return some[0] == others[0] and some[1] == others[1] and some[2] == others[2]


@inlined
def step_of(terms: Record, a: float, b: float, c: float) -> Step:
    """From the month's rates of the basis's three decrements."""
    if terms.model == ONE_DECREMENT:
        return Step(1 - a, a, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    stay, exits = (1 - a) * (1 - b), a + b - a * b
    if terms.model == JOINT:
        return Step(stay, exits, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    if terms.model == LAST_SURVIVOR:
        return Step(stay, a * b, 0.0, 0.0, (1 - a) * b, a * (1 - b), a, b)
    if terms.uniform:
        die, disable = a * (1 - b / 2), b * (1 - a / 2)
    else:
        share = 1.0 if a == 1 or b == 0 else math.log1p(-a) / (math.log1p(-a) + math.log1p(-b))
        die, disable = exits * share, exits * (1 - share)
    if terms.model == DISABILITY_EXIT:
        return Step(stay, die, disable, 0.0, 0.0, 0.0, 0.0, 0.0)
    move = b * ((1 - a / 2) * (1 - c) / (1 - c / 2) if terms.uniform else math.sqrt((1 - a) * (1 - c)))
    return Step(stay, die, disable, disable - move, move, 0.0, c, 0.0)
