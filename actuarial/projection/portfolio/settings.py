"""The choices of one closing."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

from actuarial.conventions import AgeBasis, ValuationMethod
from actuarial.projection.portfolio.scenarios import Scenario
from actuarial.projection.portfolio.stresses import Stress
from actuarial.rates.curve import Curve


@dataclass(frozen=True, eq=False)
class ValuationSettings:
    """`curve` discounts from the closing date, in place of each basis's own interest."""

    date: dt.date
    age_basis: AgeBasis = "nearest"
    method: ValuationMethod = "exact"
    curve: Curve | None = None
    best_estimate: bool = False
    """Flows, durations and targets are on the best-estimate basis, not the reserving one."""
    stresses: tuple[Stress, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    by_scenario: bool = False
    """Each policy's results under each stress and scenario are kept."""

    @cached_property
    def all_scenarios(self) -> tuple[Scenario, ...]:
        """The stresses, and then the scenarios that were given as data."""
        return (*(stress.scenario for stress in self.stresses), *self.scenarios)
