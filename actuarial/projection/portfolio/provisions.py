"""The figures of one product's policies at the closing date."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.products.basis import Basis
from actuarial.projection.portfolio.arrays import (
    ADMINISTRATION,
    BENEFITS,
    EVERYTHING,
    PREMIUMS,
    ModelPoints,
    Projected,
)
from actuarial.projection.portfolio.interpolation import interpolated, unearned
from actuarial.projection.portfolio.projector import Projector, in_money
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.portfolio.stresses import NO_STRESS, Stress
from actuarial.projection.portfolio.surrender import surrender_values

BOOKED = ("pv_benefits", "pv_administration", "pv_premiums", "provision_unfloored")
FLOORS = ("zero_floor", "surrender_floor")
MOMENTS = ("premium_duration", "premium_convexity", "payment_duration", "payment_convexity")
"""Money durations and convexities, which add up over policies."""
STRESSED = ("provision_unfloored", "provision", "best_estimate")


class Provisions(NamedTuple):
    """Figures by row, times each row's count; the flows and the run-off; and `STRESSED` totals by stress."""

    figures: dict[str, Floats]
    flows: Projected
    run_off: Floats
    stressed: Floats


def provisions(projector: Projector, points: ModelPoints, settings: ValuationSettings) -> Provisions:
    """Value priced points on the reserving basis, on the best estimate and under each stress."""
    product, count = projector.tables.product, points.policy_count
    valuer = _Valuer(projector, points, settings)
    best_basis = product.best_estimate or product.reserving
    reserved = projector.project(points, product.reserving, settings.curve, detail=EVERYTHING)
    if settings.best_estimate and best_basis is not product.reserving:
        flows = projector.project(points, best_basis, settings.curve, detail=EVERYTHING)
        figures = valuer.figures(NO_STRESS, reserved.values, flows.values)
    else:
        flows, figures = reserved, valuer.figures(NO_STRESS, reserved.values)
    figures["surrender_value"] = valuer.floor
    figures["zero_floor"] = np.maximum(-figures["provision_unfloored"], 0.0)
    figures["surrender_floor"] = figures["provision"] - np.maximum(figures["provision_unfloored"], 0.0)
    if settings.method == "interpolated":
        figures["unearned_premium"] = count * unearned(valuer.schedules, points)
    figures["flow_premiums"] = count * points.charged * flows.values[PREMIUMS, 1]
    figures["flow_payments"] = count * in_money(flows.values[BENEFITS:].sum(axis=0), points.charged)
    figures |= dict(zip(MOMENTS, flows.moments, strict=True))
    stressed = [[found[name].sum() for name in STRESSED] for found in map(valuer.figures, settings.stresses)]
    return Provisions(figures, flows, reserved.run_off, np.reshape(stressed, (-1, len(STRESSED))))


class _Valuer:
    def __init__(self, projector: Projector, points: ModelPoints, settings: ValuationSettings) -> None:
        self.projector, self.points, self.settings = projector, points, settings
        self.product = projector.tables.product
        self.schedules = partial(projector.tables.schedule, self.product.reserving)
        self.floor = points.policy_count * surrender_values(projector, points)

    def figures(
        self, stress: Stress, reserved: Floats | None = None, expected: Floats | None = None
    ) -> dict[str, Floats]:
        """The provision and the best estimate, from any present values already at hand."""
        points, product, costs = self.points, self.product, 1 + stress.of("expenses")
        if reserved is None:
            reserved = self._values(product.reserving, stress, points)
        if expected is None:
            expected = (
                self._values(product.best_estimate, stress, points) if product.best_estimate else reserved
            )
        if self.settings.method == "interpolated":
            reserved = interpolated(partial(self._values, product.reserving, stress), self.schedules, points)
        benefits = points.policy_count * in_money(reserved[BENEFITS], points.gross)
        administration = points.policy_count * costs * in_money(reserved[ADMINISTRATION], points.gross)
        premiums = points.policy_count * points.inventory * reserved[PREMIUMS, 1]
        unfloored = benefits + administration - premiums
        net = expected[BENEFITS] + costs * expected[ADMINISTRATION:].sum(axis=0) - expected[PREMIUMS]
        return {
            **dict(zip(BOOKED, (benefits, administration, premiums, unfloored), strict=True)),
            "provision": np.maximum(unfloored, self.floor),
            "best_estimate": points.policy_count * in_money(net, points.charged),
        }

    def _values(self, basis: Basis, stress: Stress, points: ModelPoints, with_due: bool = False) -> Floats:
        return self.projector.project(points, basis, self.settings.curve, stress, with_due=with_due).values
