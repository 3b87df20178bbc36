"""The workbooks of a BasicTerm model."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats, Ints
from actuarial.products.keys import MAX_AMOUNT, MAX_YEARS
from actuarial.projection.portfolio.lifelib.assumptions import StepCurve
from actuarial.projection.portfolio.lifelib.basicterm import BasicTerm
from actuarial.readers.files import locate
from actuarial.readers.options import ReadOptions
from actuarial.readers.sheet import InputColumn, InputTable, read_sheet
from actuarial.readers.sheet.workbook import Workbook
from actuarial.results import Source
from actuarial.text import Text

_AGE = InputColumn("age_at_entry", "integer", low=0, high=MAX_YEARS)
_TERM = InputColumn("policy_term", "integer", low=1, high=MAX_YEARS)
_POINTS = (
    InputColumn("point_id", "text", ("policy_id",), required=False),
    _AGE,
    _TERM,
    InputColumn("sum_assured", "number", low=0, high=MAX_AMOUNT),
)
_IN_FORCE = (
    InputColumn("policy_count", "number", low=0, high=MAX_AMOUNT),
    InputColumn("duration_mth", "integer", low=-12 * MAX_YEARS, high=12 * MAX_YEARS),
)
_MORTALITY = (
    InputColumn("Age", "integer", low=0, high=2 * MAX_YEARS),
    *(InputColumn(str(year), "probability") for year in range(6)),
)
_CURVE = (InputColumn("year", "integer", low=0, high=1_000), InputColumn("zero_spot", "rate"))
_PREMIUMS = (
    InputColumn("age_at_entry", "integer", blank=True, low=0, high=MAX_YEARS),
    _TERM,
    InputColumn("premium_rate", "number", low=0, high=100),
)


def read_inputs(folder: Path, model: str, code: tuple[Source, ...], reading: ReadOptions) -> BasicTerm:
    """The inputs of the model of that name. Points that lifelib could not value soundly are refused."""
    in_force = model == "BasicTerm_ME"
    points = _first_sheet(folder / "model_point_table.xlsx", _POINTS + _IN_FORCE * in_force, reading)
    tables = [
        _keyed(folder / "mort_table.xlsx", _MORTALITY, reading),
        _keyed(folder / "disc_rate_ann.xlsx", _CURVE, reading),
    ]
    age, term = points["age_at_entry"].astype(np.int64), points["policy_term"].astype(np.int64)
    month = points["duration_mth"].astype(np.int64) if in_force else np.zeros_like(age)
    points.reject(
        month > 12 * term,
        "duration_mth",
        Text("this is past the term, and lifelib would keep the point in force for ever. Remove the point."),
    )
    mortality, warnings = _mortality(tables[0], points, age, term, month, in_force)
    curve = _curve(tables[1], points, term, month)
    premium_rate = None
    if in_force:
        tables.append(_first_sheet(folder / "premium_table.xlsx", _PREMIUMS, reading))
        premium_rate = _premium_rates(tables[-1], points, age, term)
    points.check()
    return BasicTerm(
        name=model,
        ids=pd.Index(points["point_id"] if "point_id" in points else points.rows - 1),
        age=age,
        term=term,
        amount=points["sum_assured"],
        count=points["policy_count"] if in_force else np.ones(len(age)),
        month=month,
        premium_rate=premium_rate,
        mortality=mortality,
        curve=curve,
        sources=(*code, *(sheet.source for sheet in (points, *tables) if sheet.source)),
        warnings=warnings,
    )


def _first_sheet(path: Path, columns: tuple[InputColumn, ...], reading: ReadOptions) -> InputTable:
    """lifelib reads a workbook's first sheet, hidden or not, whatever the others hold."""
    with ExitStack() as stack:
        title = Workbook(locate(path)[0], stack).values.worksheets[0].title
    return read_sheet(f"{path}#{title}", columns, reading)


def _keyed(path: Path, columns: tuple[InputColumn, ...], reading: ReadOptions) -> InputTable:
    sheet = _first_sheet(path, columns, reading)
    sheet.reject_repeats(columns[0].name)
    sheet.check()
    return sheet


def _mortality(
    sheet: InputTable, points: InputTable, age: Ints, term: Ints, month: Ints, in_force: bool
) -> tuple[Floats, tuple[Text, ...]]:
    """BasicTerm_ME takes an age that the table lacks to have no deaths; BasicTerm_M stops."""
    table, lacking = np.zeros((2 * MAX_YEARS + 1, 6)), np.ones(2 * MAX_YEARS + 1, dtype=np.int64)
    ages = sheet["Age"].astype(np.int64)
    table[ages], lacking[ages] = np.column_stack([sheet[column.name] for column in _MORTALITY[1:]]), 0
    gaps = np.append(0, np.cumsum(lacking))
    outside = gaps[age + term] > gaps[age + np.clip(month // 12, 0, term)]
    if not in_force:
        points.reject(
            outside,
            "age_at_entry",
            Text("the point reaches an age that mort_table.xlsx lacks. Extend the table."),
        )
    count = np.count_nonzero(outside)
    warning = Text(
        "Points that reach an age which mort_table.xlsx lacks, where, as in lifelib, nobody dies: {count}.",
        count=count,
    )
    return table, (warning,) * bool(count)


def _curve(sheet: InputTable, points: InputTable, term: Ints, month: Ints) -> StepCurve:
    rates = np.full(int(sheet["year"].max()) + 2, np.nan)
    rates[sheet["year"].astype(np.int64)] = sheet["zero_spot"]
    years = int(np.argmax(np.isnan(rates)))
    points.reject(
        12 * term - month > 12 * years,
        "policy_term",
        Text(
            "disc_rate_ann.xlsx has no rate for year {year}, which the point reaches. Extend it.", year=years
        ),
    )
    return StepCurve(np.nan_to_num(rates[: max(years, 1)]), name="disc_rate_ann.xlsx")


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
