"""A table of yearly decrement rates."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from actuarial.conventions import Sex
from actuarial.core.arrays import Floats, frozen
from actuarial.errors import InputError
from actuarial.results import Source
from actuarial.text import Text

Purpose = Literal["death-cover", "annuities", "mortality", "disability"]


@dataclass(frozen=True, eq=False)
class Table:
    """Independent yearly rates q at consecutive ages from `first_age`, with no holes.

    Generational: q(x, T) = qx exp(-improvement (T - base_year)), T the year of the x-th birthday.
    Select: `select[x - first_select_age, s]` is the rate in policy year s (from 0) of a life that entered
    at x, NaN where the table gives none; `qx` takes over after the last column.
    """

    name: str
    first_age: int
    qx: Floats = field(repr=False)
    _: KW_ONLY
    improvement: Floats | None = field(default=None, repr=False)
    base_year: int | None = None
    select: Floats | None = field(default=None, repr=False)
    first_select_age: int = 0
    purpose: Purpose | None = None
    """What the table was built for, where that is known."""
    sex: Sex | None = None
    order: Literal[1, 2] | None = None
    """1 is loaded, 2 is the best estimate."""
    admitted: bool | None = None
    """For new prices in Spain; None where the law does not name the table."""
    status: str = field(default="", repr=False)
    publisher: str = field(default="", repr=False)
    caution: Text | None = field(default=None, repr=False)
    """Shown wherever the table is."""
    source: Source | None = field(default=None, repr=False)
    other_risk: Text | None = field(default=None, repr=False)
    """What its file says that it holds, if that is neither mortality nor disability: lapses, say."""

    if TYPE_CHECKING:  # Lists may be given, and are held as arrays.

        def __init__(
            self,
            name: str,
            first_age: int,
            qx: ArrayLike,
            *,
            improvement: ArrayLike | None = None,
            base_year: int | None = None,
            select: ArrayLike | None = None,
            first_select_age: int = 0,
            purpose: Purpose | None = None,
            sex: Sex | None = None,
            order: Literal[1, 2] | None = None,
            admitted: bool | None = None,
            status: str = "",
            publisher: str = "",
            caution: Text | None = None,
            source: Source | None = None,
            other_risk: Text | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        for name in ("qx", "improvement", "select"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, frozen(getattr(self, name)))
        if self.qx.ndim != 1 or not self.qx.size:
            raise InputError("{name}: the table has no rates. Give a rate for each age.", name=self.name)
        for index in np.flatnonzero(~((self.qx >= 0) & (self.qx <= 1)))[:1]:
            raise InputError(
                "{name}: the rate at age {age} is {rate:g}. Give a probability from 0 to 1.",
                name=self.name,
                age=self.first_age + index,
                rate=self.qx[index],
            )
        if self.select is not None and ((self.select < 0) | (self.select > 1)).any():
            raise InputError("{name}: a select rate is outside 0 to 1. Give probabilities.", name=self.name)
        if self.improvement is not None and (
            self.base_year is None or self.improvement.shape != self.qx.shape
        ):
            raise InputError(
                "{name}: a generational table needs an improvement for each age and a base year. "
                "Give base_year, the year that its qx describe.",
                name=self.name,
            )

    @property
    def last_age(self) -> int:
        return self.first_age + len(self.qx) - 1

    @property
    def is_closed(self) -> bool:
        """Whether everyone has left by the end of the last age."""
        return bool(self.qx[-1] == 1)

    def rates(self, entry_age: ArrayLike, year: ArrayLike, issue_year: ArrayLike | None = None) -> Floats:
        """q in policy year `year` (from 0) of a life that entered at `entry_age` in calendar `issue_year`.

        The arguments broadcast. The rate is NaN where the table has none, and 1 after a closed table's end.
        """
        entry, year = np.broadcast_arrays(np.asarray(entry_age), np.asarray(year))
        index = entry + year - self.first_age
        row = np.clip(index, 0, len(self.qx) - 1)
        beyond = (index >= len(self.qx)) & ((entry > self.last_age) | (not self.is_closed))
        rates = np.where((index < 0) | beyond, np.nan, self.qx[row])
        if self.select is not None:
            ages, period = self.select.shape
            position = entry - self.first_select_age
            select = self.select[np.clip(position, 0, ages - 1), np.clip(year, 0, period - 1)]
            # A select row may stop early at the ages where everyone has died.
            select = np.where(np.isnan(select) & (rates == 1), 1.0, select)
            rates = np.where(
                (position < 0) | (position >= ages), np.nan, np.where(year < period, select, rates)
            )
        if self.improvement is not None and self.base_year is not None:
            if issue_year is None:
                raise InputError(
                    "{name} is generational, so the policy needs its year of issue. "
                    "Give issue_year under [policy], or --issue-year.",
                    name=self.name,
                )
            factor = np.exp(-self.improvement[row] * (np.asarray(issue_year) + year - self.base_year))
            rates = np.where(rates == 1, 1.0, np.minimum(rates * factor, 1.0))
        return rates
