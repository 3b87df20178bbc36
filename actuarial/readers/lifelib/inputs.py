"""The workbooks of a BasicTerm model."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from actuarial.core.arrays import Floats, Ints
from actuarial.products.keys import MAX_YEARS
from actuarial.projection.portfolio.lifelib.basicterm import BasicTerm
from actuarial.readers.lifelib import tables
from actuarial.readers.options import ReadOptions
from actuarial.readers.sheet import InputColumn, InputTable
from actuarial.results import Source
from actuarial.text import Text

_TERM = InputColumn("policy_term", "integer", low=1, high=MAX_YEARS)
_POINTS = (tables.ID, tables.AGE, _TERM, tables.AMOUNT)
_PREMIUMS = (
    InputColumn("age_at_entry", "integer", blank=True, low=0, high=MAX_YEARS),
    _TERM,
    InputColumn("premium_rate", "number", low=0, high=100),
)


def read_inputs(
    folder: Path, model: str, code: tuple[Source, ...], reading: ReadOptions, points_file: Path | None = None
) -> BasicTerm:
    """The inputs of the model of that name. Points that lifelib could not value soundly are refused."""
    in_force = model == "BasicTerm_ME"
    columns = _POINTS + tables.IN_FORCE * in_force
    points = tables.first_sheet(points_file or folder / "model_point_table.xlsx", columns, reading)
    sheets = list(tables.read_bases(folder, reading))
    age, term = points["age_at_entry"].astype(np.int64), points["policy_term"].astype(np.int64)
    month = points["duration_mth"].astype(np.int64) if in_force else np.zeros_like(age)
    tables.reject_past_term(points, term, month)
    mortality, warnings = tables.mortality(sheets[0], points, age, term, month, lenient=in_force)
    curve = tables.curve(sheets[1], points, 12 * term - month)
    premium_rate = None
    if in_force:
        sheets.append(tables.first_sheet(folder / "premium_table.xlsx", _PREMIUMS, reading))
        premium_rate = _premium_rates(sheets[-1], points, age, term)
    points.check()
    return BasicTerm(
        name=model,
        ids=tables.ids(points),
        age=age,
        term=term,
        amount=points["sum_assured"],
        count=points["policy_count"] if in_force else np.ones(len(age)),
        month=month,
        premium_rate=premium_rate,
        mortality=mortality,
        curve=curve,
        sources=(*code, *(sheet.source for sheet in (points, *sheets) if sheet.source)),
        warnings=warnings,
    )


def _premium_rates(sheet: InputTable, points: InputTable, age: Ints, term: Ints) -> Floats:
    """An age stands once, over the rows of its terms."""
    given = ~np.isnan(sheet["age_at_entry"])
    sheet.reject(np.cumsum(given) == 0, "age_at_entry", Text("the first row has no age. Fill it in."))
    sheet.check()
    ages = sheet["age_at_entry"][given][np.cumsum(given) - 1].astype(np.int64)
    cells = ages * (MAX_YEARS + 1) + sheet["policy_term"].astype(np.int64)
    repeated = np.ones(len(cells), dtype=bool)
    repeated[np.unique(cells, return_index=True)[1]] = False
    sheet.reject(
        repeated, "policy_term", Text("this age and term have a rate in an earlier row. Keep one of the two.")
    )
    sheet.check()
    table = np.full((MAX_YEARS + 1) ** 2, np.nan)
    table[cells] = sheet["premium_rate"]
    rates = table[age * (MAX_YEARS + 1) + term]
    points.reject(
        np.isnan(rates),
        "age_at_entry",
        lambda row: Text(
            "premium_table.xlsx has no rate for age {age} and term {term}. Add one.",
            age=age[row],
            term=term[row],
        ),
    )
    return rates
