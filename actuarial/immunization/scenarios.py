"""The surplus after a move of the curve, today or some years on."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME
from actuarial.core.cash_flows import CashFlows
from actuarial.core.flows import Flows
from actuarial.errors import InputError
from actuarial.immunization.measures import share
from actuarial.rates.curve import Curve
from actuarial.text import Text

WIDEST_SHIFT = 0.25
"""A larger move is taken for a percentage typed as a decimal."""


@dataclass(frozen=True)
class CurveMove:
    """An instant move of the annual spot rates: `shifts` at `terms`, straight between and level outside."""

    name: str
    terms: tuple[float, ...]
    shifts: tuple[float, ...]

    def __post_init__(self) -> None:
        if not self.terms or len(self.terms) != len(self.shifts):
            raise InputError(
                "Scenario '{name}': give one shift for each term, and at least one term.", name=self.name
            )
        if not (np.isfinite(self.terms).all() and self.terms[0] >= 0 and (np.diff(self.terms) > 0).all()):
            raise InputError(
                "Scenario '{name}': terms must be years from 0 on, in rising order.", name=self.name
            )
        for shift in self.shifts:
            if not abs(shift) < WIDEST_SHIFT:
                raise InputError(
                    "Scenario '{name}': a shift of {shift:g} is not within {limit:g} of zero. "
                    "Write a decimal: 0.01 for one point.",
                    name=self.name,
                    shift=shift,
                    limit=WIDEST_SHIFT,
                )

    def shift(self, times: ArrayLike) -> Floats:
        """What is added to the spot rate for each time."""
        return np.interp(np.asarray(times, dtype=np.float64), self.terms, self.shifts)


def standard_scenarios(flows: Flows, size: float = 0.01) -> list[CurveMove]:
    """Parallel moves and tilts of `size`, and humps of twice that, between the first and the last flow.

    Flows at a single instant have no slope to tilt, so they get the parallel moves alone.
    """
    sides = (flows.liabilities, flows.premiums, flows.assets)
    times = np.concatenate([side.merged().times for side in sides])
    first, last = (float(times.min()), float(times.max())) if times.size else (0.0, 0.0)
    scenarios = [
        CurveMove(Text("Parallel up"), (first,), (size,)),
        CurveMove(Text("Parallel down"), (first,), (-size,)),
    ]
    if last - first <= 2 * SAME_TIME:
        return scenarios
    ends, with_middle = (first, last), (first, (first + last) / 2, last)
    return [
        *scenarios,
        CurveMove(Text("Steeper"), ends, (-size, size)),
        CurveMove(Text("Flatter"), ends, (size, -size)),
        CurveMove(Text("Hump up"), with_middle, (0.0, 2 * size, 0.0)),
        CurveMove(Text("Hump down"), with_middle, (0.0, -2 * size, 0.0)),
    ]


@dataclass(frozen=True)
class ScenarioValues:
    """Values after a scenario. Premiums count with the assets.

    `surplus_share` is the resulting surplus over the assets' initial present value.
    """

    pv_assets: float
    pv_liabilities: float
    surplus: float
    surplus_share: float


def revalue(flows: Flows, curve: Curve, scenario: CurveMove) -> ScenarioValues:
    """The values just after the scenario moves the curve."""
    moved = curve.shifted(scenario.shift)
    assets, liabilities = flows.receipts.present_value(moved), flows.liabilities.present_value(moved)
    return _values(assets, liabilities, flows.receipts.present_value(curve))


def ageing_scale(flows: Flows, curve: Curve, years: float) -> float:
    """What the holdings have been multiplied by after `years`, with rates on today's forwards till then.

    Spare cash has bought more of the same assets, and shortfalls have sold a slice of them. With no
    surplus, this makes the remaining receipts worth the remaining liabilities. NaN where the assets
    have run out, or none is left to scale.
    """

    def value_to_come(side: CashFlows) -> float:
        return float(side.present_values(curve)[side.times > years + SAME_TIME].sum())

    net = flows.receipts - flows.liabilities
    cash = net.present_value(curve) - value_to_come(net)
    scale = 1 + share(cash, value_to_come(flows.assets))
    return scale if scale >= 0 else math.nan


def age(flows: Flows, curve: Curve, years: float, later_curve: Curve) -> ScenarioValues:
    """The values, `years` from now and on the curve of that day, of the flows then still to come."""
    scale = ageing_scale(flows, curve, years)
    assets, premiums, liabilities = (
        side.after(years).present_value(later_curve)
        for side in (flows.assets, flows.premiums, flows.liabilities)
    )
    return _values(scale * assets + premiums, liabilities, flows.receipts.present_value(curve))


def _values(assets: float, liabilities: float, initial: float) -> ScenarioValues:
    return ScenarioValues(assets, liabilities, assets - liabilities, share(assets - liabilities, initial))
