"""Rows of a policy file as columns, and their ages and durations."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, fields, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from actuarial.core.arrays import Floats
from actuarial.projection.portfolio.arrays import Ints, Mask

Dates = NDArray[np.datetime64]
AgeBasis = Literal["nearest", "last", "next"]

MONTHS_ADDED: dict[AgeBasis, int] = {"nearest": 6, "last": 0, "next": 12}
STATES = ("", "active", "disabled", "both", "first-only", "second-only", "dead")
"""What `Policies.state` indexes. Blank is the state in which the contract started."""


@dataclass(frozen=True, eq=False)
class Policies:
    """One entry for each row. A row stands for `count` equal policies, whose amount and premium are each one's."""

    product: Ints
    """An index of the products that come with these rows."""
    birth: Dates
    female: Mask
    issue: Dates
    term: Ints
    """Years; 0 is whole life."""
    amount: Floats
    premium: Floats
    """The first year's premiums really charged; NaN if they are the tariff's."""
    count: Floats
    state: NDArray[np.int8]
    second_birth: Dates
    second_female: Mask

    def __len__(self) -> int:
        return len(self.product)

    def take(self, which: Mask | Ints | slice) -> Policies:
        return replace(self, **{field.name: getattr(self, field.name)[which] for field in fields(self)})


class _Calendar:
    """Months and days by table, since numpy's conversions between units are slow."""

    def __init__(self, *dates: Dates) -> None:
        days = [some.view(np.int64) for some in dates]
        first, last = np.array([min(map(np.min, days)), max(map(np.max, days))], dtype="datetime64[D]")
        months = np.arange(first.astype("datetime64[M]"), last.astype("datetime64[M]") + 3)
        self.starts = months.astype("datetime64[D]").astype(np.int64)
        self.lengths = np.diff(self.starts)
        self._months = np.repeat(np.arange(len(self.lengths)), self.lengths)

    def split(self, dates: Dates) -> tuple[Ints, Ints]:
        """Each date's month, and the days since that month's first."""
        days = dates.view(np.int64)
        month = self._months[days - self.starts[0]]
        return month, days - self.starts[month]

    def day(self, month: Ints, day: Ints) -> Ints:
        """That day of the month, or the month's last."""
        return self.starts[month] + np.minimum(day, self.lengths[month] - 1)

    def whole_months(self, start: Dates, end: Dates) -> Ints:
        """From each start to its end. A month's last day completes a month begun on any later day."""
        day = np.arange(len(self._months)) + self.starts[0] - self.starts[self._months]
        starts = 32 * self._months + day
        ends = np.where(day == self.lengths[self._months] - 1, starts | 31, starts)
        return (
            ends[end.view(np.int64) - self.starts[0]] - starts[start.view(np.int64) - self.starts[0]]
        ) >> 5


def ages(birth: Dates, issue: Dates, basis: AgeBasis) -> Ints:
    """The age at issue. The nearest birthday is the next one from six calendar months after the last."""
    return (_Calendar(birth, issue).whole_months(birth, issue) + MONTHS_ADDED[basis]) // 12


def durations(issue: Dates, date: dt.date) -> tuple[Ints, Ints]:
    """`years_between` each issue and a date no earlier, as whole months and an index of `FRACTIONS`."""
    earliest = issue.view(np.int64).min()
    since, which = distinct(issue.view(np.int64) - earliest)
    issue, end = (earliest + since).view("datetime64[D]"), np.array([date], dtype="datetime64[D]")
    calendar = _Calendar(issue, end)
    months, (first, day) = calendar.whole_months(issue, end), calendar.split(issue)
    before, after = calendar.day(first + months, day), calendar.day(first + months + 1, day)
    days = end.view(np.int64) - before
    return months[which], np.where(days > 0, 31 * (after - before - 28) + days, 0)[which]


def distinct(codes: Ints) -> tuple[Ints, Ints]:
    """`np.unique` with its inverse, for codes from 0. Small codes need no sorting."""
    if codes.max(initial=0) > 1 << 18:
        return np.unique(codes, return_inverse=True)
    present = np.bincount(codes) > 0
    return np.flatnonzero(present), (np.cumsum(present) - 1)[codes]
