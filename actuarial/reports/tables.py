"""The workbook of a decrement table: its rates, the life table that follows, and charts."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from actuarial.core.quantities import label
from actuarial.decrements.life_table import RADIX
from actuarial.decrements.table import Table
from actuarial.reports.toolkit import GENERAL, MONEY, PERCENT, WHOLE, Book, Column, Plot, Sheet
from actuarial.text import Text

if TYPE_CHECKING:
    import pandas as pd

    from actuarial.decrements.overview import TableRates

AGES = Text("Ages")
SOURCE = Text("Source")
STATUS = Text("Legal status")
YEARS = Text("years")
SEXES = {"M": Text("Men"), "F": Text("Women"), None: Text("Rates")}
PURPOSES = {
    "death-cover": Text("Death cover"),
    "annuities": Text("Annuities"),
    "mortality": Text("Mortality"),
    "disability": Text("Disability"),
    None: Text("Not stated"),
}
_RATE = Text("Yearly probability")
_SURVIVORS = Text("Survivors")
_PROBABILITY = "0.0000000"


def build(book: Book, result: TableRates) -> None:
    book.describe(Text("Decrement table"), Text("Yearly probabilities by age, with their source."))
    if result.birth_year is not None:
        book.inputs.input(
            "birth_year", Text("Year of birth"), result.birth_year, GENERAL, whole=True, between=(1850, 2300)
        )
    has_lives = result.tables[0].purpose != "disability"
    if has_lives:
        book.inputs.input("radix", Text("Lives at the first age"), RADIX, WHOLE, between=(1, 1e12))
        book.convention(
            Text(
                "Life expectancy is complete, with deaths uniform within each year. It is shown only for a "
                "table in which everyone has died by the last age."
            )
        )
    for place, table in enumerate(result.tables):
        _describe(book, table)
        _rates(book, f"life{place}", table, result.rates(table), result.birth_year is not None)
    for key, title in (("q", _RATE), ("l", _SURVIVORS))[: 1 + has_lives]:
        plots = [Plot(f"life{i}.{key}", t.name, x=f"life{i}.age") for i, t in enumerate(result.tables)]
        y_format = GENERAL if key == "q" else WHOLE
        book.results.chart(title, "scatter", "life0.age", plots, y_format=y_format, beside=True)


def _describe(book: Book, table: Table) -> None:
    book.fact(Text("Table"), table.name)
    book.fact(AGES, Text("{first} to {last}", first=table.first_age, last=table.last_age))
    book.fact(Text("For", context="table"), PURPOSES[table.purpose])
    for heading, text in ((SOURCE, table.publisher), (STATUS, table.status)):
        if text:
            book.fact(heading, text)


def _rates(book: Book, key: str, table: Table, frame: pd.DataFrame, by_generation: bool) -> None:
    sheet = book.sheet(SEXES[table.sex], table.caution or table.name)
    frame = frame[frame["qx"].notna()]
    columns = [
        Column("age", label("age"), frame["age"], GENERAL),
        *_probabilities(book, key, table, frame, by_generation),
    ]
    if "lx" in frame:
        columns.append(Column("l", _SURVIVORS, "[l-1]*(1-[q-1])", MONEY, first="radix", expect=frame["lx"]))
        columns.append(Column("d", Text("Deaths"), "[l]*[q]", MONEY))
        everyone = f"SUM([{key}.d:])+[{key}.l@-1]-[{key}.d@-1]"
        book.check(Text("{name}: deaths and survivors add up", name=table.name), everyone, "radix")
    if "lx" in frame and frame["life_expectancy"].notna().any():
        formula = 'IF(AND([l]>0,MAX([q:])=1),([l]/2+SUM([l:1..]))/[l],"")'
        expected = frame["life_expectancy"]
        columns.append(Column("e", Text("Life expectancy"), formula, unit=YEARS, expect=expected))
    sheet.table(key, columns)
    _extract(book.results, key, table, [column for column in columns if column.key in ("q", "l", "e")])
    if table.select is not None:
        _select(book, key, table, table.select)


def _probabilities(
    book: Book, key: str, table: Table, frame: pd.DataFrame, by_generation: bool
) -> list[Column]:
    given = Column(
        "given" if by_generation else "q", _RATE, table.qx, _PROBABILITY, editable=True, between=(0, 1)
    )
    if table.improvement is None:
        return [given]
    book.inputs.value(
        f"base_year_{key}", Text("Base year of {name}", name=table.name), table.base_year, GENERAL
    )
    improvement = Column("gain", Text("Improvement"), table.improvement, PERCENT, editable=by_generation)
    if not by_generation:
        return [given, improvement]
    formula = f"IF([given]=1,1,MIN(1,[given]*EXP(-[gain]*(birth_year+[age]-base_year_{key}))))"
    cohort = Column("q", Text("For the generation"), formula, _PROBABILITY, expect=frame["qx"])
    return [given, improvement, cohort]


def _extract(sheet: Sheet, key: str, table: Table, columns: list[Column]) -> None:
    """The table at every tenth age, or whole if it is short."""
    ages = np.arange(table.first_age, table.last_age + 1)
    ages = ages if len(ages) <= 12 else ages[ages % 10 == 0]
    sheet.heading(table.name)
    if table.caution:
        sheet.note(table.caution)
    looked_up = [
        Column(c.key, c.label, f"INDEX([{key}.{c.key}:],MATCH([age],[{key}.age:],0))", c.format, unit=c.unit)
        for c in columns
    ]
    sheet.table(f"{key}_extract", [Column("age", label("age"), ages, GENERAL), *looked_up])


def _select(book: Book, key: str, table: Table, select: np.ndarray) -> None:
    name = SEXES[table.sex]
    sheet = book.sheet(Text("{name}, select", name=name), Text("As the table gives them, by age at entry."))
    ages = table.first_select_age + np.arange(len(select))
    years = [
        Column(f"year{year}", Text("Year {year}", year=year), rates, _PROBABILITY)
        for year, rates in enumerate(select.T, 1)
    ]
    sheet.table(f"{key}_select", [Column("age", Text("Age at entry"), ages, GENERAL), *years])
