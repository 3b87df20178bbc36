"""The Tables sheet: every table's rates as they were read, side by side by age."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.decrements.table import Table
from actuarial.reports.price.algebra import Ref
from actuarial.reports.price.inputs import SHARE, holding
from actuarial.reports.price.model import AGE, PROBABILITY, PricingBook
from actuarial.reports.toolkit import FACTOR, INTEGER
from actuarial.text import Text, joined

AGES = "[tables.age:]"

_SEXES = {"M": Text("men"), "F": Text("women")}


@dataclass(frozen=True)
class DecrementColumns:
    """Where a table's figures are. `select` is a block with a row for each age at entry."""

    key: str
    name: str
    table: Table
    qx: Ref
    improvement: Ref | None
    select: str | None

    def lookup(self, age: str) -> str:
        """The rate at an age, or "" where there is none."""
        return f'IF(COUNTIFS({AGES},{age},{self.qx.all},">=0")=1,SUMIF({AGES},{age},{self.qx.all}),"")'


class TablesSheet:
    """A table that several bases use is shown once."""

    def __init__(self, model: PricingBook) -> None:
        self.inputs = model.inputs
        used = [t for b in model.product.bases.values() for d in b.decrements.values() for t in d.tables]
        selects = [(t.first_select_age, len(t.select)) for t in used if t.select is not None]
        spans = [(table.first_age, len(table.qx)) for table in used] + selects
        self.ages = range(min(first for first, _ in spans), max(first + count for first, count in spans))
        purpose = Text("Independent yearly rates by age, as read. A blank is no rate, never a rate of zero.")
        sheet = model.sheet(Text("Tables"), purpose, stage="inputs")
        self.grid = model.grid(sheet, "tables", len(self.ages))
        self.grid.bare("age", AGE, self.ages, INTEGER)
        self._shown: dict[object, DecrementColumns] = {}

    def show(self, table: Table) -> DecrementColumns:
        """The table's columns, added if need be."""
        arrays = (table.qx, table.improvement, table.select)
        same = (
            table.name,
            table.sex,
            table.first_age,
            table.base_year,
            *(np.asarray(a).tobytes() for a in arrays if a is not None),
        )
        if same not in self._shown:
            self._shown[same] = self._add(f"table_{len(self._shown) + 1}", table)
        return self._shown[same]

    def _add(self, key: str, table: Table) -> DecrementColumns:
        name = joined(table.name, _SEXES.get(table.sex or ""))
        unit = Text("ages {first} to {last}", first=table.first_age, last=table.last_age)
        qx = self._column(key, Text("Rate q"), table.first_age, table.qx, group=name, unit=unit)
        self.inputs.column(name, qx.all, SHARE, blanks=True)
        improvement = select = None
        if table.improvement is not None:
            label, bounds = (Text("Improvement"), holding((-1, 1), table.improvement.tolist()))
            improvement = self._column(
                f"{key}_improvement",
                label,
                table.first_age,
                table.improvement,
                group=name,
                format=FACTOR,
                between=bounds,
            )
            self.inputs.column(joined(name, label), improvement.all, bounds, blanks=True)
            message = Text("{table}: each rate needs its improvement.", table=name)
            lacking = f"SUMPRODUCT(ISNUMBER({qx.all})*ISBLANK({improvement.all}))"
            self.inputs.rule("well_formed", message, lacking)
        if table.select is not None:
            unit = Text("by age at entry")
            for year, rates in enumerate(table.select.T, 1):
                label = Text("Select year {year}", year=year)
                self._column(
                    f"{key}_year_{year}", label, table.first_select_age, rates, group=name, unit=unit
                )
            select = f"[tables.{key}_year_1~{key}_year_{table.select.shape[1]}:]"
            self.inputs.column(name, select, SHARE, blanks=True)
        return DecrementColumns(key, name, table, qx, improvement, select)

    def _column(self, key: str, label: str, first: int, rates: Floats, **options: Any) -> Ref:
        values = np.full(len(self.ages), np.nan)
        values[first - self.ages.start :][: len(rates)] = rates
        options = {"format": PROBABILITY, "between": SHARE, **options}
        return self.grid.bare(key, label, values, editable=True, **options)
