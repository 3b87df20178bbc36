"""The workbook of the catalogue, or of one shipped curve."""

from __future__ import annotations

from typing import TYPE_CHECKING

from actuarial.reports.tables import AGES, PURPOSES, SEXES, SOURCE, STATUS, YEARS
from actuarial.reports.toolkit import FACTOR, GENERAL, PERCENT, Book, Column, Plot
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.decrements.overview import Catalogue

_IN_SPAIN = {
    True: Text("Admitted", "Admitida"),
    False: Text("Not for new prices", "No para nuevas tarifas"),
    None: Text("Not named in law", "No citada en la norma"),
}


def build(book: Book, result: Catalogue) -> None:
    book.describe(
        Text("Shipped tables and curves", "Tablas y curvas incluidas"),
        Text("Each with its source and legal status.", "Cada una con su fuente y su situación normativa."),
    )
    if result.tables:
        _tables(book, result)
    _curves(book, result)


def _tables(book: Book, result: Catalogue) -> None:
    tables = [table for _, table in result.tables]
    sheet = book.sheet(Text("Tables", "Tablas"), stage="results")
    sheet.table(
        "tables",
        [
            Column("name", Text("Table", "Tabla"), [table.name for table in tables]),
            Column("sex", Text("Sex", "Sexo"), [SEXES[table.sex] for table in tables]),
            Column("purpose", Text("For", "Uso"), [PURPOSES[table.purpose] for table in tables]),
            Column("order", Text("Order", "Orden"), [table.order for table in tables], GENERAL),
            Column("first", Text("From", "Desde"), [t.first_age for t in tables], GENERAL, group=AGES),
            Column("last", Text("To", "Hasta"), [t.last_age for t in tables], GENERAL, group=AGES),
            Column("base", Text("Base year", "Año base"), [table.base_year for table in tables], GENERAL),
            Column("status", Text("In Spain", "En España"), [_IN_SPAIN[t.admitted] for t in tables]),
        ],
    )
    for caution in dict.fromkeys(table.caution for table in tables if table.caution):
        sheet.note(caution)
    sources = book.sheet(Text("Sources", "Fuentes"), stage="results")
    for entry in {entry.family: entry for entry, _ in result.tables}.values():
        sources.heading(entry.family)
        sources.fact(Text("Describes", "Descripción"), entry.title)
        sources.fact(SOURCE, entry.publisher)
        sources.fact(STATUS, entry.status)
        if entry.caution:
            sources.fact(Text("Caution", "Advertencia"), entry.caution)


def _curves(book: Book, result: Catalogue) -> None:
    book.convention(Text("Spot rates are annual effective.", "Los tipos al contado son efectivos anuales."))
    sheet = book.sheet(Text("Curves", "Curvas"), stage="results")
    plots = []
    for place, (entry, curve) in enumerate(result.curves):
        sheet.heading(entry.name)
        for text in (entry.title, entry.publisher, entry.status):
            sheet.note(text)
        discount = Text("Discount factor", "Factor de descuento")
        sheet.table(
            f"curve{place}",
            [
                Column("term", Text("Term", "Plazo"), curve.terms, GENERAL, unit=YEARS),
                Column("rate", Text("Spot rate", "Tipo al contado"), curve.rates, PERCENT),
                Column("v", discount, "(1+[rate])^-[term]", FACTOR, expect=curve.discount(curve.terms)),
            ],
        )
        plots.append(Plot(f"curve{place}.rate", entry.name, x=f"curve{place}.term"))
    sheet.chart(Text("Spot rates", "Tipos al contado"), "scatter", "curve0.term", plots, beside=True)
