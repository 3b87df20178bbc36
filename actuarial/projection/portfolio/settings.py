"""The choices of one closing."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

from actuarial.conventions import AgeBasis, ValuationMethod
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
