"""The assumptions that lifelib's models share."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from actuarial.core.arrays import Floats, Ints
from actuarial.core.calendar import SAME_TIME
from actuarial.decrements.decrement import Decrement
from actuarial.decrements.table import Table
from actuarial.products.basis import Basis
from actuarial.products.terms import Expense
from actuarial.projection.portfolio.discounts import Discounting, on_anniversaries
from actuarial.rates.curve import Curve

# lifelib writes these into its formulas.
LAPSES = (0.10, 0.08, 0.06, 0.04, 0.02)
INFLATION = 0.01


@dataclass(frozen=True, eq=False)
class StepCurve(Curve):
    """The spot rate of each whole year holds all through it: v(t) = (1 + rates[floor t])^-t."""

    rates: Floats

    def _log_discount(self, times: Floats) -> Floats:
        year = np.minimum((times + SAME_TIME).astype(np.int64), len(self.rates) - 1)
        return -times * np.log1p(self.rates[year])


def select_rates(mortality: Floats, ages: Ints, years: int) -> Floats:
    """q by age at entry and policy year, from a table by attained age and policy year whose last column is ultimate."""
    year = np.arange(years)
    return mortality[ages[:, None] + year, np.minimum(year, mortality.shape[1] - 1)]


def discounts(curve: StepCurve, term: Ints, month: Ints) -> Discounting:
    """As far as the longest term, in years, of the last business still to be written."""
    return on_anniversaries(curve, int(term.max()) - min(int(month.min()), 0) // 12)


def basis_of(mortality: Floats, curve: StepCurve, expenses: tuple[Expense, ...]) -> Basis:
    """For `lay_out`, which reads no rate of mortality: the kernel is given `select_rates`."""
    ultimate = Table("lifelib", 0, mortality[:, -1])
    death = Decrement(ultimate, ultimate)
    return Basis(death, curve, fractional="constant-force", lapses=LAPSES, expenses=expenses)
