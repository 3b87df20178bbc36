"""Rows of a policy file as columns, and their ages and durations."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from actuarial.conventions import AgeBasis
from actuarial.core.arrays import Dates, Floats, Ints, Mask
from actuarial.core.calendar import months_and_days, whole_months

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


def ages(birth: Dates, issue: Dates, basis: AgeBasis) -> Ints:
    """The age at issue. The nearest birthday is the next one from six calendar months after the last."""
    return (whole_months(birth, issue) + MONTHS_ADDED[basis]) // 12


def durations(issue: Dates, date: dt.date) -> tuple[Ints, Ints]:
    """`years_between` each issue and a date no earlier, as whole months and an index of `FRACTIONS`."""
    earliest = issue.view(np.int64).min()
    since, which = distinct(issue.view(np.int64) - earliest)
    months, days, length = months_and_days((earliest + since).view("datetime64[D]"), date)
    return months[which], np.where(days > 0, 31 * (length - 28) + days, 0)[which]


def distinct(codes: Ints) -> tuple[Ints, Ints]:
    """`np.unique` with its inverse, for codes from 0. Small codes need no sorting."""
    if codes.max(initial=0) > 1 << 18:
        return np.unique(codes, return_inverse=True)
    present = np.bincount(codes) > 0
    return np.flatnonzero(present), (np.cumsum(present) - 1)[codes]


def combinations(*columns: Ints | Mask, among: Mask | None = None) -> tuple[Ints, Ints]:
    """A row for each distinct combination of the columns' values, in their order, and which of them each row has.

    No value is negative. Rows that are not `among` those asked for are given the first combination.
    """
    rows = slice(None) if among is None or among.all() else np.flatnonzero(among)
    numbers, which = np.arange(len(columns[0])), np.zeros(len(columns[0]), dtype=np.int64)
    for values in (column[rows] for column in columns):
        found, which[rows] = distinct(which[rows] * (values.max(initial=0) + 1) + values)
    examples = np.empty_like(found)
    examples[which[rows]] = numbers[rows]
    return examples, which
