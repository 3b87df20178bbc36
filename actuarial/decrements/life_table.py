"""The life table that a table's ultimate rates give."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.decrements.table import Table

RADIX = 100_000


def survivors(table: Table) -> Floats:
    """l(x + 1) = l(x) (1 - q(x)), from the radix at the first age."""
    return RADIX * np.concatenate(([1.0], np.cumprod(1 - table.qx[:-1])))


def life_expectancies(table: Table) -> Floats:
    """The complete expectation with uniform deaths: (l(x) + l(x + 1) + ...) / l(x) - 1/2, in years.

    NaN where no one is left, and throughout a table that stops before everyone has died.
    """
    alive = survivors(table)
    if not (table.qx == 1).any():
        return np.full(len(alive), np.nan)
    return np.cumsum(alive[::-1])[::-1] / np.where(alive > 0, alive, np.nan) - 0.5


def cohort(table: Table, birth_year: int) -> Table:
    """A generational table as it applies to those born in one year."""
    ages = np.arange(table.first_age, table.last_age + 1)
    qx = replace(table, select=None).rates(ages, 0, birth_year + ages)
    select = None
    if table.select is not None:
        entry = table.first_select_age + np.arange(len(table.select))[:, None]
        select = table.rates(entry, np.arange(table.select.shape[1]), birth_year + entry)
    return replace(table, qx=qx, select=select, improvement=None, base_year=None)
