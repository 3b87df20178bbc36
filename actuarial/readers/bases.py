"""From the keys of a product's basis to its tables and curves."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from actuarial.conventions import Extrapolation, Sex
from actuarial.decrements.decrement import Decrement
from actuarial.decrements.laws import makeham
from actuarial.decrements.table import Table
from actuarial.errors import InputError
from actuarial.products.basis import Basis
from actuarial.products.keys import MAX_YEARS, BadKey, Key, quoted
from actuarial.products.schema import BasisKeys, TableKeys
from actuarial.products.terms import Expense
from actuarial.rates.curve import Curve, SteppedCurve
from actuarial.readers.curves import read_curve
from actuarial.readers.options import ReadOptions
from actuarial.readers.sheet.columns import AMBIGUOUS_RATE
from actuarial.readers.tables import read_table
from actuarial.text import Text

InterestSpec = float | str | PathLike[str] | Curve


@dataclass
class BasisReader:
    """Turns names and paths into tables and curves, reading each once."""

    folder: Path | None
    extrapolate: Extrapolation | None
    close_table: bool
    reading: ReadOptions
    _tables: dict[tuple[Any, ...], Table] = field(default_factory=dict)

    def basis(
        self, section: str, keys: BasisKeys, expenses: tuple[Expense, ...], lapses: tuple[float, ...]
    ) -> Basis:
        if keys.with_lapses and not lapses and "with_lapses" in keys.model_fields_set:
            raise BadKey(
                (section, "with_lapses"), Text("there are no lapse rates. Add [lapses], or remove this key.")
            )
        death, disability, disabled_death, second_death = (
            self._decrement((section, name), getattr(keys, name))
            for name in ("death", "disability", "disabled_death", "second_death")
        )
        if death is None:
            raise BadKey((section, "death"), Text("this key is missing. Name a mortality table."))
        return Basis(
            death=death,
            interest=self.curve((section, "interest"), keys.interest, keys.extrapolate),
            disability=disability,
            disability_until=keys.disability_until,
            disabled_death=disabled_death,
            second_death=second_death,
            fractional=keys.fractional,
            lapses=lapses if keys.with_lapses else (),
            expenses=expenses,
        )

    def curve(self, key: Key, spec: Any, extrapolate: Extrapolation | None) -> Curve:
        if spec is None:
            raise BadKey(key, Text("this key is missing. Give a decimal rate, a curve's name or a file."))
        if isinstance(spec, list | tuple):
            return _by_policy_year(key, spec)
        if isinstance(spec, bool) or not isinstance(spec, int | float | str | PathLike | Curve):
            problem = Text(
                "{value} is not allowed. Give a decimal rate, a curve's name or a file.", value=quoted(spec)
            )
            raise BadKey(key, problem)
        with _at(key):
            return read_curve(
                spec, folder=self.folder, extrapolate=self.extrapolate or extrapolate, reading=self.reading
            )

    def is_generational(self, key: Key, spec: Any) -> bool:
        decrement = self._decrement(key, spec)
        return decrement is not None and any(table.improvement is not None for table in decrement.tables)

    def _decrement(self, key: Key, spec: Any) -> Decrement | None:
        if spec is None:
            return None
        keys = TableKeys.checked(spec if isinstance(spec, Mapping) else {"table": spec}, key)
        if keys.law:
            male = female = makeham(keys.a, keys.b, keys.c, keys.select_years, keys.select_factor)
        else:
            male = self._table(key, keys.table if keys.M is None else keys.M, "M", keys.base_year)
            female = self._table(key, keys.table if keys.F is None else keys.F, "F", keys.base_year)
            if (female.name, female.sex, female.source) == (male.name, male.sex, male.source):
                female = male
        if keys.unisex is not None and male is female:
            problem = Text("{table} is one table, and a blend needs two. Give M and F.", table=male.name)
            raise BadKey((*key, "unisex"), problem)
        if "generation" in keys.model_fields_set and male.improvement is None and female.improvement is None:
            problem = Text("{table} is not generational. Remove generation.", table=male.name)
            raise BadKey((*key, "generation"), problem)
        close = keys.close or (self.close_table and key[-1] != "disability")
        adjustments = keys.model_dump(include={"unisex", "scale", "age_shift", "extra"})
        return Decrement(male, female, **adjustments, close=close, by_birth=keys.generation == "birth")

    def _table(self, key: Key, spec: Any, sex: Sex, base_year: int | None) -> Table:
        if isinstance(spec, Table):
            return spec
        if not isinstance(spec, str | PathLike):
            problem = Text(
                "{value} is not allowed. Give a table's name or a file, in quotes.", value=quoted(spec)
            )
            raise BadKey(key, problem)
        if (spec, sex, base_year) not in self._tables:
            with _at(key):
                table = read_table(
                    spec, folder=self.folder, sex=sex, base_year=base_year, reading=self.reading
                )
            self._tables[spec, sex, base_year] = table
        return self._tables[spec, sex, base_year]


def _by_policy_year(key: Key, rates: Sequence[Any]) -> Curve:
    if not 0 < len(rates) <= MAX_YEARS:
        raise BadKey(key, Text("give a rate for each of 1 to {years} policy years.", years=MAX_YEARS))
    for year, rate in enumerate(rates):
        if isinstance(rate, bool) or not isinstance(rate, int | float) or not abs(rate) < AMBIGUOUS_RATE:
            problem = Text("{value} is not a rate. Write a decimal: 0.035 for 3.5%.", value=quoted(rate))
            raise BadKey((*key, year), problem)
    changes = [year for year in range(1, len(rates)) if rates[year] != rates[year - 1]]
    if not changes:
        return read_curve(rates[0])
    steps = tuple(float(rates[year]) for year in (0, *changes))
    doubts = (read_curve(rate).source for rate in steps)
    return SteppedCurve(steps, tuple(map(float, changes)), source=next(filter(None, doubts), None))


@contextmanager
def _at(key: Key) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise BadKey(key, error.message) from None
