"""Tables from a law of mortality."""

from __future__ import annotations

import math

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.decrements.table import Table
from actuarial.text import Text, filled

LAST_AGE = 130
"""A law's table is closed here."""


def makeham(a: float, b: float, c: float, select_years: int = 0, select_factor: float = 1.0) -> Table:
    """The table with force a + b c^age, at ages 0 to 130. Gompertz's law has a = 0.

    At duration s within the select period the force is multiplied by select_factor^(select_years - s).
    Each q is 1 - exp(-the force's exact integral over the year).
    """
    ages = np.arange(LAST_AGE + 1.0)

    def rates(attained: Floats, years_left: int) -> Floats:
        fade = 1 / select_factor if years_left else 1.0
        force = select_factor**years_left * (a * _mean_power(fade) + b * c**attained * _mean_power(c * fade))
        return np.where(attained >= LAST_AGE, 1.0, -np.expm1(-force))

    select = [rates(ages + year, select_years - year) for year in range(select_years)]
    growth = Text("{b:g} x {c:g}^age", b=b, c=c)
    name = filled("Makeham {:g} + {}", a, growth) if a else filled("Gompertz {}", growth)
    return Table(name, first_age=0, qx=rates(ages, 0), select=np.column_stack(select) if select else None)


def _mean_power(base: float) -> float:
    """The integral of base^u for u from 0 to 1."""
    return (base - 1) / math.log(base) if base != 1 else 1.0
