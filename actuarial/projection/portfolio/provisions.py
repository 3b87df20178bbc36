"""The figures of one product's policies at the closing date."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from actuarial.core.arrays import Floats, Mask
from actuarial.products.basis import Basis
from actuarial.projection.portfolio.interpolation import Interpolation
from actuarial.projection.portfolio.kernel.records import ADMINISTRATION, BENEFITS, PREMIUMS, Record
from actuarial.projection.portfolio.model_points import ModelPoints
from actuarial.projection.portfolio.projector import Projector, in_money
from actuarial.projection.portfolio.scenarios import BASE, Scenario, changes_of
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.portfolio.surrender import surrender_values
from actuarial.projection.portfolio.unearned_premium import instalment_end, is_short_cover, unearned_premiums

BOOKED = ("pv_benefits", "pv_administration", "pv_premiums", "provision_unfloored")
FLOORS = ("zero_floor", "surrender_floor", "balance_floor", "unearned_floor")
"""What each floor adds, in this order, to the provision that the earlier ones leave."""
FLOOR_LEVELS = ("surrender_value", "balance", "unearned_premium_provision")
MOMENTS = ("premium_duration", "premium_convexity", "payment_duration", "payment_convexity")
"""Money durations and convexities, which add up over policies."""
STRESSED = ("provision_unfloored", "provision", "best_estimate")


class Provisions(NamedTuple):
    """Figures are by row, times each row's count. `flows` are the kernel's `TOTALS`."""

    figures: dict[str, Floats]
    flows: Record
    run_off: Floats
    by_scenario: Floats
    """By scenario, `STRESSED` figure and row."""
    runs_out: Mask
    """Accounts that run out before their term at the guaranteed rate."""


def provisions(projector: Projector, points: ModelPoints, settings: ValuationSettings) -> Provisions:
    """Value priced points on the reserving basis, on the best estimate and under each scenario."""
    product, count = projector.product, points["count"]
    valuer = _Valuer(projector, points, settings)
    flows = reserved = valuer.reserved
    basis = product.best_estimate if settings.best_estimate and product.best_estimate else product.reserving
    if basis is not product.reserving or valuer.is_short.any():
        flows = projector.project(points, basis, settings.curve, measured=True)
    is_best_estimate = basis is (product.best_estimate or product.reserving)
    figures = valuer.figures(BASE, reserved.values, flows.values if is_best_estimate else None)
    floored = figures["provision_unfloored"]
    for name, level in zip(FLOORS, (0.0, *valuer.floors.values()), strict=True):
        figures[name], floored = np.maximum(level - floored, 0.0), np.maximum(floored, level)
    figures |= valuer.floors
    figures["flow_premiums"] = count * points["charged"] * flows.values[PREMIUMS, 1]
    figures["flow_payments"] = count * in_money(flows.values[BENEFITS:].sum(axis=0), points["charged"])
    figures |= dict(zip(MOMENTS, flows.moments, strict=True))
    by_scenario = np.reshape(
        [valuer.under(each) for each in settings.all_scenarios], (-1, len(STRESSED), len(points))
    )
    runs_out = np.isnan(reserved.balance)
    return Provisions(figures, flows.totals, reserved.totals["run_off"], by_scenario, runs_out)


def can_lapse(points: ModelPoints) -> Mask:
    """Only the first state lapses, and only while the product lets it."""
    return (points["state"] == 0) & (points["month"] <= points["lapse_end"])


def changes_that_act(projector: Projector, points: ModelPoints) -> Iterator[str]:
    """The fields of a scenario that can move a figure of these points."""
    product = projector.product
    bases = [product.reserving, product.best_estimate or product.reserving]
    expenses = [expense for basis in bases for expense in basis.expenses if expense.kind != "acquisition"]
    yield from ("mortality_factor", "mortality_addition", "curve", "rate_shift")
    if any(basis.disability for basis in bases) and (points["state"] == 0).any():
        yield from ("disability_factor", "disability_addition")
    if can_lapse(points).any():
        yield from ("lapse_addition", "mass_lapse", *["lapse_factor"] * any(any(b.lapses) for b in bases))
    if expenses:
        yield "expense_factor"
    if any(each.kind == "administration" and (any(each.fixed) or each.per_amount) for each in expenses):
        yield "expense_inflation"
    if any(basis.profit_share for basis in bases):
        yield "returns"


class _Valuer:
    def __init__(self, projector: Projector, points: ModelPoints, settings: ValuationSettings) -> None:
        self.projector, self.product, self.points, self.settings = (
            projector,
            projector.product,
            points,
            settings,
        )
        self.is_short, self.provided = is_short_cover(self.product, points), points
        unearned = np.zeros(len(points))
        if self.is_short.any():  # Its provision covers only the time that has been paid for.
            self.provided = points.changed(
                horizon=np.where(self.is_short, instalment_end(points), points["horizon"])
            )
            unearned = np.where(self.is_short, unearned_premiums(points), 0.0)
        self.reserved = projector.project(
            self.provided, self.product.reserving, settings.curve, measured=True
        )
        levels = (
            surrender_values(projector, points, self.reserved.surrender, self.reserved.of_reserve),
            points["balance"],
            unearned,
        )
        self.floors = {
            name: points["count"] * level for name, level in zip(FLOOR_LEVELS, levels, strict=True)
        }
        self.floor = reduce(np.maximum, self.floors.values(), np.zeros(len(points)))

    def figures(
        self, scenario: Scenario, reserved: Floats | None = None, expected: Floats | None = None
    ) -> dict[str, Floats]:
        """The provision and the best estimate, from any present values already at hand."""
        points, product, count, figures = self.points, self.product, self.points["count"], {}
        booked = scenario  # Lapses reach the provision only if its basis has them.
        if not product.reserving.lapses and "lapse_addition" in changes_of(scenario):
            booked = replace(scenario, lapse_addition=0.0)
        if reserved is None:
            reserved = self._values(product.reserving, booked, self.provided)
        if expected is None and (product.best_estimate or self.is_short.any() or booked is not scenario):
            expected = self._values(product.best_estimate or product.reserving, scenario, points)
        elif expected is None:
            expected = reserved
        if self.settings.method == "interpolated":
            reserved, figures["unearned_premium"] = self._interpolated(booked, reserved)
        benefits = count * in_money(reserved[BENEFITS], points["charged"])
        administration = count * in_money(reserved[ADMINISTRATION], points["gross"])
        premiums = count * points["inventory"] * reserved[PREMIUMS, 1]
        unfloored = benefits + administration - premiums
        net = expected[BENEFITS:].sum(axis=0) - expected[PREMIUMS]
        return figures | {
            **dict(zip(BOOKED, (benefits, administration, premiums, unfloored), strict=True)),
            "provision": np.maximum(unfloored, self.floor),
            "best_estimate": count * in_money(net, points["charged"]),
        }

    def under(self, scenario: Scenario) -> list[Floats]:
        """The `STRESSED` figures. Those who lapse at once take the day's surrender value."""
        figures, lapsing = self.figures(scenario), scenario.mass_lapse * can_lapse(self.points)
        return [(1 - lapsing) * figures[name] + lapsing * self.floors["surrender_value"] for name in STRESSED]

    def _interpolated(self, scenario: Scenario, exact: Floats) -> tuple[Floats, Floats]:
        """The values and their unearned premium. An account's balance and short cover are exact on any day."""
        values, unearned = exact.copy(), np.zeros(len(self.points))
        rows, basis = np.flatnonzero(~self.is_short & (not self.product.account)), self.product.reserving
        if rows.size:
            line = Interpolation(self.points.take(rows), partial(self.projector.instalments, basis, scenario))
            values[..., rows], unearned[rows] = (
                line.values(partial(self._values, basis, scenario)),
                line.unearned(),
            )
        return values, self.points["count"] * unearned

    def _values(
        self, basis: Basis, scenario: Scenario, points: ModelPoints, with_due: bool = False
    ) -> Floats:
        return self.projector.project(points, basis, self.settings.curve, scenario, with_due=with_due).values
