"""The loop over model points."""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Callable
from importlib import resources
from typing import Any, NamedTuple

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.projection.portfolio.kernel.account import DEATH_RATE, roll_account
from actuarial.projection.portfolio.kernel.amounts import add_surrender_value, fill_history, shape_index
from actuarial.projection.portfolio.kernel.compiled import cached, compiled
from actuarial.projection.portfolio.kernel.discounting import add_run_off, discounts_for, due_month, early_by
from actuarial.projection.portfolio.kernel.payments import pay_leg
from actuarial.projection.portfolio.kernel.records import (
    ANNIVERSARY,
    DISCOUNTS,
    LAPSE,
    LONGEST,
    PENSION_DAY,
    RESULT,
    TERM_DAY,
    TOTALS,
    WORK,
    KernelBasis,
    PayDays,
    Record,
    Records,
    PointRun,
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
from actuarial.projection.portfolio.scenarios import BASE

_NO_SCENARIO = BASE.record()


class _Room(threading.local):
    """Each thread's workings. They are kept between calls, since fresh memory costs more than clearing it."""

    def __init__(self) -> None:
        self.work, self.discounts = aligned(1, WORK), aligned(2 * len(PayDays._fields), DISCOUNTS)

    def cleared(self) -> tuple[Records, Records]:
        for records in (self.work, self.discounts):
            records.view(np.uint8).fill(0)
        return self.work, self.discounts


_ROOM = _Room()


class Projected(NamedTuple):
    """A `RESULT` for each point, and their `TOTALS`."""

    results: Records
    totals: Record

    @property
    def values(self) -> Floats:
        """By head, part and point."""
        return self.results["values"].transpose(1, 2, 0)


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
    if len(points) and (points["months"] - np.minimum(points["month"], 0)).max() > 12 * LONGEST:
        raise ValueError("The policies are longer than the kernel's rows.")  # Compiled code checks no index.
    terms, results, totals = basis.terms[0], np.zeros(len(points), RESULT), aligned(1, TOTALS)
    at_anniversary = (
        points.at_tariff().records if terms["has_reserve"] and terms["has_lapses"] else points.records
    )
    by_life = np.argsort(points["life"].astype(np.min_scalar_type(basis.rates.shape[1])), kind="stable")
    # Plain tuples, because numba finds the type of a named one slowly.
    _project(
        (tuple(basis), tuple(tariff or basis)),
        (points.records, at_anniversary, points.annuities, points.renewals, by_life),
        (scenario, _NO_SCENARIO),
        (*_ROOM.cleared(), results, totals),
        (with_due, measured),
    )
    return Projected(results, totals[0])


@compiled
def _discounts(run: PointRun, basis: KernelBasis, annuities: Records, day: int, room: Records) -> Record:
    """Those of one of the `PayDays`. Annuities that have a day of their own all have the same."""
    point, position, first = run.point, 0.0, 0
    if day == TERM_DAY:
        position, first = point.last_part, due_month(point, point.months - 1, point.last_part)
    for index in range(len(annuities) if day == PENSION_DAY else 0):
        position = max(position, annuities[index].position % 1)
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
        points, at_anniversary, all_annuities, renewals, order = policies
        works, room, results, totals = outputs
        terms, work, interest = basis.terms[0], works[0], basis.interest[0]
        shares_discounts = not (interest.own_rates or interest.from_issue or all_annuities.size > 1)
        for i in order[: len(order) if version else 0]:
            point, annuities = points[i], all_annuities[min(i, len(all_annuities) - 1)]
            run = PointRun(terms, scenarios[0][0], point, work, results[i], totals[0], *options)
            work.horizon = point.horizon
            for year in range(renewals.shape[1]):
                work.renewals[year] = renewals[point.renewal, year]
            if terms.has_history:
                fill_history(run, basis, annuities)
            if (
                shares_discounts
                and point.gone == 0
                and point.last_part == 1
                and annuities[0].position % 1 == 0
            ):
                days = PayDays(basis.discounts[0], basis.discounts[0], basis.discounts[0])
            else:
                days = PayDays(
                    _discounts(run, basis, annuities, ANNIVERSARY, room),
                    _discounts(run, basis, annuities, PENSION_DAY, room),
                    _discounts(run, basis, annuities, TERM_DAY, room),
                )
            if terms.has_account or (terms.has_reserve and terms.has_lapses):
                priced = PointRun(
                    tariff.terms[0],
                    scenarios[1][0],
                    at_anniversary[i],
                    work,
                    run.result,
                    run.totals,
                    True,
                    False,
                )
                _roll_on_tariff(run, priced, (basis, tariff), annuities, room[3:], days)
            if not fill_from_survivors(run, basis.rates[0, point.life]):
                fill_rates(run, basis.rates)
                fill_events(run)
            for index in range(len(basis.legs)):
                leg = basis.legs[index]
                shape = basis.shapes[shape_index(leg, point)]
                if leg.event != LAPSE or terms.has_lapses:
                    pay_leg(run, leg, shape, annuities[leg.annuity], days)
                if run.measured and leg.event == LAPSE:
                    add_surrender_value(run, leg, shape)
            if run.measured:
                add_run_off(interest, basis.discounts, point, work.owed, run.totals.run_off)

    return cached(project_all)


_project = _entry_point()
