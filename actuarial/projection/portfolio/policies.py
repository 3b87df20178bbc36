"""Rows of a policy file as columns, and their ages and durations."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from actuarial.conventions import AgeBasis
from actuarial.core.arrays import Dates, Floats, Ints, Mask
from actuarial.core.calendar import months_and_days, whole_months
from actuarial.products.policy import PolicyTerms

MONTHS_ADDED: dict[AgeBasis, int] = {"nearest": 6, "last": 0, "next": 12}
STATES = ("", "active", "disabled", "both", "first-only", "second-only", "dead")
"""What `Policies.state` indexes. Blank is the state in which the contract started."""
TERMS = tuple(PolicyTerms.model_fields)
DATED_TERMS = ("interest_until", "maturity_date", "start_date")


@dataclass(frozen=True, eq=False)
class Policies:
    """One entry for each row. A row stands for `count` equal policies, whose amount and premium are each one's."""

    product: Ints
    """An index of the products that come with these rows."""
    birth: Dates
    """NaT where `entry_age` stands in its place."""
    female: Mask
    issue: Dates
    term: Ints
    """Years; 0 is whole life, unless there is a `maturity_date`."""
    amount: Floats
    """NaN where it is blank: `current_amount` may stand in its place, and an account may need none."""
    premium: Floats
    """The first year's premiums really charged; NaN if they are the tariff's."""
    count: Floats
    state: NDArray[np.int8]
    second_birth: Dates
    second_female: Mask
    terms: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    """Those of `TERMS` that the file has. A date is NaT where it is blank, and a number NaN; yes is 1."""

    def __len__(self) -> int:
        return len(self.product)

    def take(self, which: Mask | Ints | slice) -> Policies:
        columns = {
            each.name: getattr(self, each.name)[which] for each in fields(self) if each.name != "terms"
        }
        return replace(self, **columns, terms={key: column[which] for key, column in self.terms.items()})

    def given(self, key: str) -> NDArray[Any]:
        """One of `TERMS`, all blank if the file does not have it."""
        blank = np.datetime64("NaT", "D") if key in DATED_TERMS else np.nan
        return self.terms[key] if key in self.terms else np.broadcast_to(blank, len(self))


def is_given(column: NDArray[Any]) -> Mask:
    return ~(np.isnat(column) if column.dtype.kind == "M" else np.isnan(column))


def ages(birth: Dates, issue: Dates, basis: AgeBasis) -> Ints:
    """The age at issue. The nearest birthday is the next one from six calendar months after the last."""
    return (whole_months(birth, issue) + MONTHS_ADDED[basis]) // 12


def durations(issue: Dates, date: dt.date) -> tuple[Ints, Floats]:
    """From each issue to a date no earlier: the whole months, and the part of the next that has gone by."""
    earliest = issue.view(np.int64).min()
    since, which = distinct(issue.view(np.int64) - earliest)
    months, days, length = months_and_days((earliest + since).view("datetime64[D]"), date)
    return months[which], (days / length)[which]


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
