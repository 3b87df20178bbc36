"""The workbook of the catalogue, or of one shipped curve."""

from __future__ import annotations

from typing import TYPE_CHECKING

from actuarial.core.quantities import label
from actuarial.reports.tables import AGES, PURPOSES, SEXES, SOURCE, STATUS, YEARS
from actuarial.reports.toolkit import FACTOR, GENERAL, PERCENT, Book, Column, Plot
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.decrements.overview import Catalogue

_IN_SPAIN = {
    True: Text("Admitted"),
    False: Text("Not for new prices"),
    None: Text("Not named in law"),
}


def build(book: Book, result: Catalogue) -> None:
    book.describe(Text("Shipped tables and curves"), Text("Each with its source and legal status."))
    if result.tables:
        _tables(book, result)
    _curves(book, result)


def _tables(book: Book, result: Catalogue) -> None:
    tables = [table for _, table in result.tables]
    sheet = book.sheet(Text("Tables"), stage="results")
    sheet.table(
        "tables",
        [
            Column("name", Text("Table"), [table.name for table in tables]),
            Column("sex", Text("Sex"), [SEXES[table.sex] for table in tables]),
            Column("purpose", Text("For", context="table"), [PURPOSES[table.purpose] for table in tables]),
            Column("order", Text("Order"), [table.order for table in tables], GENERAL),
            Column("first", Text("From"), [t.first_age for t in tables], GENERAL, group=AGES),
            Column("last", Text("To"), [t.last_age for t in tables], GENERAL, group=AGES),
            Column("base", Text("Base year"), [table.base_year for table in tables], GENERAL),
            Column("status", Text("In Spain"), [_IN_SPAIN[t.admitted] for t in tables]),
        ],
    )
    for warning in dict.fromkeys(table.caution for table in tables if table.caution):
        sheet.note(warning)
    sources = book.sheet(Text("Sources"), stage="results")
    for entry in {entry.family: entry for entry, _ in result.tables}.values():
        sources.heading(entry.family)
        sources.fact(Text("Describes"), entry.title)
        sources.fact(SOURCE, entry.publisher)
        sources.fact(STATUS, entry.status)
        if entry.caution:
            sources.fact(Text("Warning"), entry.caution)


def _curves(book: Book, result: Catalogue) -> None:
    book.convention(Text("Spot rates are annual effective."))
    sheet = book.sheet(Text("Curves"), stage="results")
    plots = []
    for place, (entry, curve) in enumerate(result.curves):
        sheet.heading(entry.name)
        for text in (entry.title, entry.publisher, entry.status):
            sheet.note(text)
        sheet.table(
            f"curve{place}",
            [
                Column("term", label("term"), curve.terms, GENERAL, unit=YEARS),
                Column("rate", label("spot"), curve.rates, PERCENT),
                Column(
                    "v", label("discount"), "(1+[rate])^-[term]", FACTOR, expect=curve.discount(curve.terms)
                ),
            ],
        )
        plots.append(Plot(f"curve{place}.rate", entry.name, x=f"curve{place}.term"))
    sheet.chart(Text("Spot rates"), "scatter", "curve0.term", plots, beside=True)
