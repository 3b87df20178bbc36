"""The loop over model points."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import resources
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.projection.portfolio.kernel.account import DEATH_RATE, roll_account
from actuarial.projection.portfolio.kernel.amounts import add_surrender_value, fill_history, shape_index
from actuarial.projection.portfolio.kernel.compiled import cached, compiled, inlined, unsigned
from actuarial.projection.portfolio.kernel.discounting import (
    add_run_off,
    discounts_for,
    due_month,
    early_by,
    row_of,
    shares_curve,
)
from actuarial.projection.portfolio.kernel.payments import pay_leg
from actuarial.projection.portfolio.kernel.records import (
    ANNIVERSARY,
    DISCOUNTS,
    HEADS,
    LAPSE,
    LONGEST,
    PENSION_DAY,
    RESULT,
    SURVIVORS,
    TERM_DAY,
    TOTALS,
    WORK,
    KernelBasis,
    PayDays,
    PointRun,
    Record,
    Records,
    aligned,
)
from actuarial.projection.portfolio.kernel.reserve import fill_reserve
from actuarial.projection.portfolio.kernel.survivors import fill_from_survivors
from actuarial.projection.portfolio.kernel.transitions import (
    fill_events,
    fill_monthly_rates,
    fill_rates,
)
from actuarial.projection.portfolio.model_points import ModelPoints
from actuarial.projection.portfolio.scenarios import BASE, kernel_scenario

_NO_SCENARIO = kernel_scenario(BASE)
_SPARE_ROOM: SimpleQueue[tuple[Records, Records, Records]] = SimpleQueue()
_MEASURES = 7
"""The figures of a `RESULT` besides its values."""
_LIVES_KEPT = 128
"""The survivors of so many lives are kept. Where there are more, the points are taken life by life."""


@contextmanager
def _room() -> Iterator[tuple[Records, Records, Records]]:
    """Cleared `WORK`, `DISCOUNTS` and `SURVIVORS`. They are used again, since fresh memory costs more than clearing."""
    try:
        work, discounts, survivors = _SPARE_ROOM.get_nowait()
    except Empty:
        work, discounts, survivors = aligned(1, WORK), aligned(6, DISCOUNTS), aligned(_LIVES_KEPT, SURVIVORS)
    work.view(np.uint8)[:], survivors["months"] = 0, 0
    yield work, discounts, survivors
    _SPARE_ROOM.put((work, discounts, survivors))


class Projected(NamedTuple):
    """The fields of `RESULT`, each with the points along its last axis; and their `TOTALS`."""

    values: Floats
    moments: Floats
    surrender: Floats
    of_reserve: Floats
    balance: Floats
    totals: Record


def project(
    basis: KernelBasis,
    points: ModelPoints,
    *,
    scenario: Records = _NO_SCENARIO,
    tariff: KernelBasis | None = None,
    with_due: bool = False,
    measured: bool = False,
) -> Projected:
    """Value the flows after each point's duration; `with_due` adds those that fall due at that very time.

    `tariff` is the pricing basis without lapses, which sets surrender values and an account's charges and guarantee.
    `measured` adds durations, the flows' timing, the run-off and the day's surrender value.
    """
    terms, result, totals = basis.terms[0], np.zeros(1, RESULT), aligned(1, TOTALS)
    values = np.empty((HEADS, 2, len(points)))
    measures = np.empty((_MEASURES, len(points) if measured or terms["has_account"] else 0))
    at_anniversary = (
        points.at_tariff().records if terms["has_reserve"] and terms["has_lapses"] else points.records
    )
    lives, order = basis.rates.shape[1], np.arange(len(points))
    if lives > _LIVES_KEPT:
        order = np.argsort(points["life"].astype(np.min_scalar_type(lives)), kind="stable")
    with _room() as room:
        _project(  # Plain tuples, because numba finds the type of a named one slowly.
            (tuple(basis), tuple(tariff or basis)),
            (points.records, at_anniversary, points.annuities, points.renewals, order),
            (scenario, _NO_SCENARIO),
            (*room, result, values, measures, totals),
            (with_due, measured),
        )
    if measured:
        owed, factors = totals[0]["owed"][0, 1:], basis.discounts[0]["factor"][::12]
        later = np.cumsum(owed[::-1])[::-1][::12]
        totals[0]["run_off"] += np.divide(later, factors, out=np.zeros_like(later), where=later != 0)
    return Projected(values, measures[:4], measures[4], measures[5], measures[6], totals[0])


@inlined
def _move_out(result: Record, values: Floats, measures: Floats, i: int) -> None:
    """Into rows along the points, which numpy reads faster than records. The result is left clear."""
    for head in range(HEADS):
        for part in range(2):
            values[head, part, i], result.values[head, part] = result.values[head, part], 0.0
    if measures.size:
        for moment in range(4):
            measures[moment, i], result.moments[moment] = result.moments[moment], 0.0
        measures[4, i], measures[5, i], measures[6, i] = result.surrender, result.of_reserve, result.balance
        result.surrender = result.of_reserve = result.balance = 0.0


@inlined
def _has_own_day(annuities: Records) -> bool:
    found = False
    for index in range(len(annuities)):
        found |= 0 < annuities[index].position < 1
    return found


@compiled
def _discounts(run: PointRun, basis: KernelBasis, annuities: Records, day: int, room: Records) -> Record:
    """Those of one of the `PayDays`. Annuities that have a day of their own all have the same."""
    point, position, first = run.point, 0.0, 0
    if day == TERM_DAY:
        position, first = point.last_part, due_month(point, point.months - 1, point.last_part)
    for index in range(len(annuities) if day == PENSION_DAY else 0):
        position = annuities[index].position if 0 < annuities[index].position < 1 else position
    if day == PENSION_DAY and not position:
        return room[day]  # Nothing reads it.
    early = early_by(point, position)
    return discounts_for(basis.interest[0], basis.discounts, point, early, first, run.measured, room[day])


@compiled
def _roll_on_tariff(
    run: PointRun, priced: PointRun, bases: Any, annuities: Records, room: Records, market: PayDays
) -> None:
    """Roll what the pricing basis sets: an account, or else the reserve that a surrender value follows."""
    basis, tariff = bases
    days = PayDays(
        _discounts(priced, tariff, annuities, ANNIVERSARY, room),
        _discounts(priced, tariff, annuities, PENSION_DAY, room),
        _discounts(priced, tariff, annuities, TERM_DAY, room),
    )
    if run.terms.has_account:
        deaths = run.work.costs[DEATH_RATE]
        fill_monthly_rates(tariff.rates[0, run.point.life], priced.terms.uniform, run.point, deaths)
        roll_account(run, basis, annuities[0], days, market)
    else:
        fill_rates(priced, tariff.rates)
        fill_reserve(priced, tariff, annuities, days)


def _entry_point() -> Callable[..., None]:
    # numba's cache watches only this file, but its key includes a closure's variables.
    files = sorted(resources.files(__package__).iterdir(), key=lambda file: file.name)
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files if file.name.endswith(".py")))
    version = 1 + int.from_bytes(digest.digest()[:6])

    def project_all(bases: Any, policies: Any, scenarios: Any, outputs: Any, options: Any) -> None:
        basis, tariff = KernelBasis(*bases[0]), KernelBasis(*bases[1])
        points, at_anniversary, annuities, renewals, order = policies
        works, room, survivors, results, values, measures, all_totals = outputs
        # Arrays are taken apart here: each part or row taken within the loop would count a reference.
        legs, shapes, rates, curve = basis.legs, basis.shapes, basis.rates, basis.discounts
        terms, interest, work, totals = basis.terms[0], basis.interest[0], works[0], all_totals[0]
        scenario, no_scenario, (with_due, measured) = scenarios[0][0], scenarios[1][0], options
        for place in range(len(order) if version else 0):
            i = unsigned(order[place])
            point, row = points[i], min(i, unsigned(len(annuities) - 1))
            if point.months - min(point.month, 0) > 12 * LONGEST:  # No index is checked after this.
                raise ValueError("A policy is longer than the kernel's rows.")
            run = PointRun(terms, scenario, point, work, results[0], totals, with_due, measured)
            work.horizon = point.horizon
            for year in range(renewals.shape[1]):
                work.renewals[year] = renewals[point.renewal, year]
            if terms.has_history:
                fill_history(run, basis, annuities[row])
            work.owed_row = not shares_curve(interest, point)
            shared = curve[row_of(point)]
            days = PayDays(shared, shared, shared)
            if work.owed_row or point.last_part < 1 or (terms.has_pensions and _has_own_day(annuities[row])):
                days = PayDays(
                    _discounts(run, basis, annuities[row], ANNIVERSARY, room),
                    _discounts(run, basis, annuities[row], PENSION_DAY, room),
                    _discounts(run, basis, annuities[row], TERM_DAY, room),
                )
            if terms.has_account or (terms.has_reserve and terms.has_lapses):
                priced = PointRun(
                    tariff.terms[0], no_scenario, at_anniversary[i], work, run.result, totals, True, False
                )
                _roll_on_tariff(run, priced, (basis, tariff), annuities[row], room[3:], days)
            life = unsigned(point.life)
            if not fill_from_survivors(run, rates[0, life], survivors[life % unsigned(_LIVES_KEPT)]):
                fill_rates(run, rates)
                fill_events(run)
            for index in range(len(legs)):
                leg = legs[index]
                if point.month >= leg.end:
                    continue
                shape = shapes[unsigned(shape_index(leg, point))]
                if leg.event != LAPSE or terms.has_lapses:
                    pay_leg(run, leg, shape, annuities[row, unsigned(leg.annuity)], days)
                if measured and leg.event == LAPSE:
                    add_surrender_value(run, leg, shape)
            if measured and work.owed_row:
                add_run_off(interest, curve, point, totals.owed[1], totals.run_off)
            _move_out(run.result, values, measures, i)

    return cached(project_all)


_project = _entry_point()
