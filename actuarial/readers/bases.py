"""The `[basis]`, `[reserving]` and `[best_estimate]` tables of a product file."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from actuarial.decrements.decrement import Decrement, Sex
from actuarial.decrements.laws import makeham
from actuarial.decrements.table import Table
from actuarial.errors import InputError
from actuarial.products.basis import Basis, Fractional
from actuarial.products.keys import BadKey, Key, Keys, Listed, Proportion, Years
from actuarial.products.terms import Expense
from actuarial.rates.curve import Curve, Extrapolation
from actuarial.readers.curves import read_curve
from actuarial.readers.options import ReadOptions
from actuarial.readers.tables import read_table
from actuarial.text import Text

InterestSpec = float | str | PathLike[str] | Curve

_LAW_KEYS = "a b c select_years select_factor"


class TableKeys(Keys):
    """A table with its adjustments. A bare name or path stands for `{ table = ... }`."""

    table: Any = None
    M: Any = None
    F: Any = None
    law: Literal["makeham", "gompertz"] | None = None
    a: Proportion = 0.0
    b: Annotated[float, Field(gt=0, lt=1)] = 0.0
    c: Annotated[float, Field(ge=1, le=2)] = 1.0
    select_years: Annotated[int, Field(ge=0, le=50)] = 0
    select_factor: Annotated[float, Field(ge=0.01, le=10)] = 1.0
    base_year: Annotated[int, Field(ge=1850, le=2300)] | None = None
    unisex: Proportion | None = None
    scale: Annotated[float, Field(ge=0, le=20)] = 1.0
    age_shift: Annotated[int, Field(ge=-50, le=50)] = 0
    extra: Proportion = 0.0
    close: bool = False

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        given = self.model_fields_set
        if given & {"table", "M", "F", "law"} not in ({"table"}, {"M", "F"}, {"law"}):
            raise BadKey((), Text("give either table, or both M and F, or law."))
        if not self.law:
            self.refuse(_LAW_KEYS, "this is a parameter of a law, and there is none")
            return self
        self.refuse("base_year unisex", "a law has one set of rates")
        if self.law == "gompertz":
            self.refuse("a", "Gompertz's law has no constant; Makeham's has")
        needed = {"b", "c"} | ({"a"} if self.law == "makeham" else set())
        if given & {"select_years", "select_factor"}:
            needed |= {"select_years", "select_factor"}
        for key in sorted(needed - given):
            raise BadKey((key,), Text("the law needs this key. Add it."))
        return self


class BasisKeys(Keys):
    death: Any = None
    disability: Any = None
    disability_until: Years | None = None
    disabled_death: Any = None
    second_death: Any = None
    interest: Any = None
    extrapolate: Extrapolation | None = None
    fractional: Fractional = "uniform"
    with_lapses: bool = False


class OtherBasisKeys(BasisKeys):
    """What differs from `[basis]`."""

    expense: Annotated[tuple[Expense, ...], Listed] | None = None


class BestEstimateKeys(OtherBasisKeys):
    with_lapses: bool = True
    risk_discount: Any = None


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
        if isinstance(spec, bool) or not isinstance(spec, int | float | str | PathLike | Curve):
            found = "this key is missing" if spec is None else f"{repr(spec)[:60]} is not allowed"
            raise BadKey(key, Text("{found}. Give a decimal rate, a curve's name or a file.", found=found))
        with _at(key):
            return read_curve(
                spec, folder=self.folder, extrapolate=self.extrapolate or extrapolate, reading=self.reading
            )

    def _decrement(self, key: Key, spec: Any) -> Decrement | None:
        if spec is None:
            return None
        keys = TableKeys.checked(spec if isinstance(spec, Mapping) else {"table": spec}, key)
        if keys.law:
            male = female = makeham(keys.a, keys.b, keys.c, keys.select_years, keys.select_factor)
        else:
            male = self._table(key, keys.table if keys.M is None else keys.M, "M", keys.base_year)
            female = self._table(key, keys.table if keys.F is None else keys.F, "F", keys.base_year)
            female = (
                male
                if (female.name, female.sex, female.source) == (male.name, male.sex, male.source)
                else female
            )
        if keys.unisex is not None and male is female:
            raise BadKey(
                (*key, "unisex"),
                Text("{name} is one table, and a blend needs two. Give M and F.", name=male.name),
            )
        close = keys.close or (self.close_table and key[-1] != "disability")
        return Decrement(male, female, keys.unisex, keys.scale, keys.age_shift, keys.extra, close)

    def _table(self, key: Key, spec: Any, sex: Sex, base_year: int | None) -> Table:
        if isinstance(spec, Table):
            return spec
        if not isinstance(spec, str | PathLike):
            raise BadKey(
                key,
                Text(
                    "{spec} is not allowed. Give a table's name or a file, in quotes.", spec=repr(spec)[:60]
                ),
            )
        if (spec, sex, base_year) not in self._tables:
            with _at(key):
                table = read_table(
                    spec, folder=self.folder, sex=sex, base_year=base_year, reading=self.reading
                )
            self._tables[spec, sex, base_year] = table
        return self._tables[spec, sex, base_year]


@contextmanager
def _at(key: Key) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise BadKey(key, error.message) from None
