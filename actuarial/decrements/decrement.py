"""The rates that a basis applies to a life: tables by sex, blended and adjusted."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from actuarial.conventions import Sex
from actuarial.core.arrays import Floats
from actuarial.decrements.table import Table
from actuarial.errors import InputError
from actuarial.text import Text, joined


class Life(NamedTuple):
    """An insured person at issue."""

    age: int
    sex: Sex | None = None
    issue_year: int | None = None
    birth_year: int | None = None


@dataclass(frozen=True, eq=False)
class Decrement:
    """q = scale x (the table's rate at age + age_shift) + extra, kept within 0 to 1.

    A rate of 1 stays 1, so a closed table stays closed. With `unisex`, the table's rate is
    unisex x the men's rate + (1 - unisex) x the women's, at every age. With `close`, whoever outlives
    the table's last age dies in the next year.
    """

    male: Table
    female: Table
    unisex: float | None = None
    scale: float = 1.0
    age_shift: int = 0
    extra: float = 0.0
    close: bool = False
    by_birth: bool = False
    """A generational table is read for the year of birth, where that is known, not the year of issue less the age."""

    @property
    def tables(self) -> tuple[Table, ...]:
        return (self.male,) if self.male is self.female else (self.male, self.female)

    @property
    def depends_on_sex(self) -> bool:
        return self.unisex is None and self.male is not self.female

    def blend(self, sex: Sex | None) -> tuple[tuple[Table, float], ...]:
        """The tables that apply to this sex, each with its weight."""
        if self.male is self.female:
            return ((self.male, 1.0),)
        if self.unisex is None and sex is None:
            raise InputError(
                "{male} and {female} are by sex, but the insured has none. "
                'Give sex = "M" or "F" under [policy], or --sex.',
                male=self.male.name,
                female=self.female.name,
            )
        men = float(sex == "M") if self.unisex is None else self.unisex
        return tuple(pair for pair in ((self.male, men), (self.female, 1 - men)) if pair[1])

    def rates(self, life: Life, years: int) -> Floats:
        """q for each of the first `years` policy years. A year that the tables lack is refused."""
        parts = [(self._table_rates(table, life, years), weight) for table, weight in self.blend(life.sex)]
        blended = sum(rates * weight for rates, weight in parts)
        ended = np.logical_and.reduce([rates == 1 for rates, _ in parts])
        return np.where(ended, 1.0, np.clip(self.scale * blended + self.extra, 0.0, 1.0))

    def years_of_life(self, life: Life) -> int:
        """The policy years until the tables have no survivor."""
        if life not in self._spans:
            longest = 0
            for table, _ in self.blend(life.sex):
                years = max(table.last_age + 2 - life.age - self.age_shift, 1)
                longest = max(longest, int(np.argmax(self._table_rates(table, life, years) == 1)) + 1)
            self._spans[life] = longest
        return self._spans[life]

    @cached_property
    def _spans(self) -> dict[Life, int]:
        """A portfolio asks about each life once for every other life that it is paired with."""
        return {}

    def _table_rates(self, table: Table, life: Life, years: int) -> Floats:
        entry = life.age + self.age_shift
        entry_year = life.birth_year + life.age if self.by_birth and life.birth_year else life.issue_year
        rates = table.rates(entry, np.arange(years), entry_year)
        if self.close and entry <= table.last_age:
            rates[table.last_age + 1 - entry :] = 1.0
        rates[1:][np.logical_or.accumulate(rates[:-1] == 1)] = 1.0
        if np.isnan(rates).any():
            raise InputError(self._why_no_rate(table, entry, int(np.argmax(np.isnan(rates)))))
        return rates

    def _why_no_rate(self, table: Table, entry: int, year: int) -> Text:
        shift = Text("(after the age shift of {years:+d})", years=self.age_shift) if self.age_shift else None
        if table.select is not None and entry + year <= table.last_age:
            return Text(
                "{name} has no rate for policy year {year} of a life entering at {age}; "
                "its select ages are {first} to {last}. Choose another age or table.",
                name=table.name,
                year=year + 1,
                age=joined(str(entry), shift, by=" "),
                first=table.first_select_age,
                last=table.first_select_age + len(table.select) - 1,
            )
        problem = Text(
            "{name} covers ages {first} to {last} only, but age {age} is needed. Choose an age and term within "
            "it, choose another table, or give a fuller table as a CSV file (age,qx).",
            name=table.name,
            first=table.first_age,
            last=table.last_age,
            age=joined(str(entry + year), shift, by=" "),
        )
        closing = Text(
            "A mortality table may be closed after its last age with --close-table, or close = true."
        )
        return joined(problem, closing, by=" ") if year and table.purpose != "disability" else problem
