"""The answers of `tables`: the catalogue, and one table's rates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats
from actuarial.decrements.entry import CatalogueEntry
from actuarial.decrements.life_table import cohort, life_expectancies, survivors
from actuarial.decrements.table import Table
from actuarial.rates.curve import SpotCurve
from actuarial.results import Result, Source
from actuarial.text import Text


@dataclass(frozen=True, eq=False)
class Catalogue(Result):
    """Shipped tables and curves, each with its entry."""

    kind: ClassVar[str] = "catalogue"
    notes: ClassVar[tuple[Text, ...]] = ()

    tables: tuple[tuple[CatalogueEntry, Table], ...]
    curves: tuple[tuple[CatalogueEntry, SpotCurve], ...]

    @property
    def sources(self) -> tuple[Source, ...]:
        found = [table.source for _, table in self.tables] + [curve.source for _, curve in self.curves]
        return tuple(filter(None, found))

    def content(self) -> dict[str, Any]:
        return {
            "tables": [{**_facts(table), "family": e.family, "title": e.title} for e, table in self.tables],
            "curves": [
                {
                    "name": entry.name,
                    "title": entry.title,
                    "first_term": float(curve.terms[0]),
                    "last_term": float(curve.terms[-1]),
                    "source": entry.publisher,
                    "status": entry.status,
                    "rates": _spot_rates(curve).to_dict("records"),
                }
                for entry, curve in self.curves
            ],
        }

    def to_frame(self) -> pd.DataFrame:
        """A row for each table and curve; or the `term,rate` of a single curve."""
        if not self.tables:
            return _spot_rates(self.curves[0][1])
        rows = [{"kind": kind[:-1], **row} for kind, group in self.content().items() for row in group]
        return pd.DataFrame(rows).drop(columns="rates").convert_dtypes()


@dataclass(frozen=True, eq=False)
class TableRates(Result):
    """One table, or the men's and the women's."""

    kind: ClassVar[str] = "tables"

    tables: tuple[Table, ...]
    birth_year: int | None = None

    @property
    def sources(self) -> tuple[Source, ...]:
        return tuple(dict.fromkeys(table.source for table in self.tables if table.source))

    @property
    def notes(self) -> tuple[Text, ...]:
        return tuple(dict.fromkeys(table.caution for table in self.tables if table.caution))

    def rates(self, table: Table) -> pd.DataFrame:
        """A row for each age: `qx`, `lx`, `life_expectancy`, and any improvement and select rates.

        `lx` and `life_expectancy` are on the ultimate rates, and are left out of a disability table.
        """
        if self.birth_year is not None:
            table = cohort(table, self.birth_year)
        frame = pd.DataFrame(_by_age(table), index=np.arange(table.first_age, table.last_age + 1))
        if table.select is not None:
            names = [f"select_{year + 1}" for year in range(table.select.shape[1])]
            ages = table.first_select_age + np.arange(len(table.select))
            frame = frame.join(pd.DataFrame(table.select, ages, names), how="outer")
        if table.improvement is not None:
            frame["base_year"] = table.base_year
        return frame.rename_axis("age").reset_index()

    def content(self) -> dict[str, Any]:
        return {
            "birth_year": self.birth_year,
            "tables": [{**_facts(t), "rates": self.rates(t).to_dict("records")} for t in self.tables],
        }

    def to_frame(self) -> pd.DataFrame:
        """The rates in the form that `read_table` reads, with a column `sex` if there are two tables."""
        if len(self.tables) == 1:
            return self.rates(self.tables[0])
        frames = {table.sex: self.rates(table) for table in self.tables}
        return pd.concat(frames, names=["sex"]).reset_index("sex").reset_index(drop=True)


def _by_age(table: Table) -> dict[str, Floats]:
    columns = {"qx": table.qx}
    if table.purpose != "disability":
        columns |= {"lx": survivors(table), "life_expectancy": life_expectancies(table)}
    if table.improvement is not None:
        columns["improvement"] = table.improvement
    return columns


def _spot_rates(curve: SpotCurve) -> pd.DataFrame:
    return pd.DataFrame({"term": curve.terms, "rate": curve.rates})


def _facts(table: Table) -> dict[str, Any]:
    return {
        "name": table.name,
        "sex": table.sex,
        "purpose": table.purpose,
        "order": table.order,
        "first_age": table.first_age,
        "last_age": table.last_age,
        "closed": bool((table.qx == 1).any()),
        "base_year": table.base_year,
        "select_years": 0 if table.select is None else table.select.shape[1],
        "admitted": table.admitted,
        "status": table.status or None,
        "source": table.publisher or None,
        "caution": table.caution,
    }
