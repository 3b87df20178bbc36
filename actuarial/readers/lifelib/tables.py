"""The input tables that lifelib's models share."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats, Ints
from actuarial.products.keys import MAX_AMOUNT, MAX_YEARS
from actuarial.projection.portfolio.lifelib.assumptions import StepCurve
from actuarial.readers.files import locate
from actuarial.readers.options import ReadOptions
from actuarial.readers.sheet import InputColumn, InputTable, read_sheet
from actuarial.readers.sheet.workbook import Workbook
from actuarial.text import Text

ID = InputColumn("point_id", "text", ("policy_id",), required=False)
AGE = InputColumn("age_at_entry", "integer", low=0, high=MAX_YEARS)
AMOUNT = InputColumn("sum_assured", "number", low=0, high=MAX_AMOUNT)
IN_FORCE = (
    InputColumn("policy_count", "number", low=0, high=MAX_AMOUNT),
    InputColumn("duration_mth", "integer", low=-12 * MAX_YEARS, high=12 * MAX_YEARS),
)
_MORTALITY = (
    InputColumn("Age", "integer", low=0, high=2 * MAX_YEARS),
    *(InputColumn(str(year), "probability") for year in range(6)),
)
_CURVE = (InputColumn("year", "integer", low=0, high=1_000), InputColumn("zero_spot", "rate"))


def first_sheet(path: Path, columns: tuple[InputColumn, ...], reading: ReadOptions) -> InputTable:
    """lifelib reads a workbook's first sheet, hidden or not, whatever the others hold."""
    if path.suffix.lower() != ".xlsx":
        return read_sheet(path, columns, reading)
    with ExitStack() as stack:
        title = Workbook(locate(path)[0], stack).values.worksheets[0].title
    return read_sheet(f"{path}#{title}", columns, reading)


def keyed(path: Path, columns: tuple[InputColumn, ...], reading: ReadOptions) -> InputTable:
    sheet = first_sheet(path, columns, reading)
    sheet.reject_repeats(columns[0].name)
    sheet.check()
    return sheet


def read_bases(folder: Path, reading: ReadOptions) -> tuple[InputTable, InputTable]:
    """The mortality table and the discount rates."""
    deaths = keyed(folder / "mort_table.xlsx", _MORTALITY, reading)
    return deaths, keyed(folder / "disc_rate_ann.xlsx", _CURVE, reading)


def select_columns(sheet: InputTable) -> Floats:
    """The mortality table's rates, by row and policy year."""
    return np.column_stack([sheet[column.name] for column in _MORTALITY[1:]])


def mortality(
    sheet: InputTable, points: InputTable, age: Ints, term: Ints, month: Ints, *, lenient: bool
) -> tuple[Floats, tuple[Text, ...]]:
    """The ME models are `lenient`: nobody dies at an age that the table lacks. BasicTerm_M stops."""
    table, lacking = np.zeros((2 * MAX_YEARS + 1, 6)), np.ones(2 * MAX_YEARS + 1, dtype=np.int64)
    ages = sheet["Age"].astype(np.int64)
    table[ages], lacking[ages] = select_columns(sheet), 0
    gaps = np.append(0, np.cumsum(lacking))
    outside = gaps[age + term] > gaps[age + np.clip(month // 12, 0, term)]
    if not lenient:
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


def curve(sheet: InputTable, points: InputTable, months: Ints) -> StepCurve:
    """Each point has flows in so many `months` from 0."""
    rates = np.full(int(sheet["year"].max()) + 2, np.nan)
    rates[sheet["year"].astype(np.int64)] = sheet["zero_spot"]
    years = int(np.argmax(np.isnan(rates)))
    points.reject(
        months > 12 * years,
        "policy_term",
        Text(
            "disc_rate_ann.xlsx has no rate for year {year}, which the point reaches. Extend it.", year=years
        ),
    )
    return StepCurve(np.nan_to_num(rates[: max(years, 1)]), name="disc_rate_ann.xlsx")


def ids(points: InputTable) -> pd.Index:
    return pd.Index(points["point_id"] if "point_id" in points else points.rows - 1)


def reject_past_term(points: InputTable, term: Ints, month: Ints) -> None:
    points.reject(
        month > 12 * term,
        "duration_mth",
        Text("this is past the term, and lifelib would keep the point in force for ever. Remove the point."),
    )
