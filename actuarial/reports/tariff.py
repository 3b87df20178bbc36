"""The rate book: premiums by age and term, with a chart for each sex."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from actuarial.core import quantities
from actuarial.projection.tariff import Tariff
from actuarial.reports.blocks.labels import YEARS
from actuarial.reports.price.about import describe_product, describe_terms
from actuarial.reports.price.term import AMOUNT, TERM
from actuarial.reports.toolkit import DECIMAL, INTEGER, WHOLE, Book, Column, Sheet
from actuarial.reports.toolkit.blocks import ChartKind
from actuarial.text import Text, joined

_MOST_LINES = 6
_SEXES = {"M": Text("Men"), "F": Text("Women")}
_EVERYONE = Text("Either sex")
_SUMMARY = Text(
    "The premium at each age and term. The premiums are fixed figures: for any one of them in live formulas, write "
    "that policy's workbook with actuarial price."
)
_CONVENTION = Text(
    "A premium is the first year's total of instalments, or the single premium. With fixed expenses or increases it "
    "is not in proportion to the amount."
)


def build(book: Book, result: Tariff) -> None:
    """A list of every cell, and a grid of gross premiums to quote from."""
    book.describe(joined(Text("Rate book"), result.product.name, by=": "), _SUMMARY)
    describe_terms(book, result.sample)
    describe_product(book, result.product, {"basis": result.product.pricing})
    book.convention(_CONVENTION)
    rates = result.rates.assign(
        sex=result.rates["sex"].fillna(""), term=result.rates["term"].astype(float).fillna(0)
    )
    _add_list(book, rates, result)
    sheet = book.results
    sheet.purpose = Text("Gross premiums by age at issue and term.")
    sheet.formula(None, AMOUNT, "amount")
    first, last = _add_grid(sheet, rates, result)
    label = Text("The grid adds up to the list")
    book.check(label, f"SUM([grid.{first}~{last}:])", "SUM([list.gross:])")


def _add_list(book: Book, rates: pd.DataFrame, result: Tariff) -> None:
    purpose = Text("Every cell of the book, with each premium.")
    sheet = book.sheet(Text("List"), purpose)
    sheet.value("amount", AMOUNT, result.amount)
    sheet.value("unit", Text("Rates are per"), 1000, WHOLE)
    label = Text("Age of the second life")
    second = [Column(key, label, rates[key], INTEGER, unit=YEARS) for key in ["second_age"] if key in rates]
    kinds = ("net", "inventory", "gross")
    sheet.table(
        "list",
        [
            Column("sex", Text("Sex"), [_SEXES.get(sex, _EVERYONE) for sex in rates["sex"]]),
            Column("age", quantities.label("age"), rates["age"], INTEGER, unit=YEARS),
            *second,
            Column(
                "term",
                TERM,
                [term or result.term_in_words(None) for term in rates["term"]],
                INTEGER,
                unit=YEARS,
            ),
            *(Column(kind, quantities.label(f"{kind}_premium"), rates[f"{kind}_premium"]) for kind in kinds),
            Column("rate", Text("Gross rate"), "[gross]/amount*unit", DECIMAL, unit="‰"),
        ],
    )


def _add_grid(sheet: Sheet, rates: pd.DataFrame, result: Tariff) -> tuple[str, str]:
    """Returns the keys of its first and last columns of premiums."""
    grid: Any = rates.pivot(index="age", columns=["sex", "term"], values="gross_premium")
    columns = [Column("age", quantities.label("age"), grid.index, INTEGER)]
    gaps = set(np.diff(grid.index))
    for sex in rates["sex"].unique():
        group, keys = _SEXES.get(sex, _EVERYONE), []
        for term, premiums in grid[sex].items():
            keys.append(f"{sex}_{term:g}")
            columns.append(Column(keys[-1], result.term_in_words(term), premiums, group=group))
        spread = np.unique(np.linspace(0, len(keys) - 1, _MOST_LINES).round().astype(int))
        title = joined(quantities.label("gross_premium"), group, by=": ")
        kind: ChartKind = "column" if not gaps else "line" if len(gaps) == 1 else "scatter"
        sheet.chart(title, kind, "grid.age", [f"grid.{keys[place]}" for place in spread], beside=True)
    sheet.table("grid", columns)
    return columns[1].key, columns[-1].key
