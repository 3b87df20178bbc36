"""The closing's long sheets: flows, run-off, stresses and policies."""

from __future__ import annotations

from actuarial.projection.portfolio.provisions import STRESSED
from actuarial.projection.portfolio.valuation import Valuation
from actuarial.reports.discounting import YEARS
from actuarial.reports.long_tables import fits
from actuarial.reports.toolkit import DECIMAL, GENERAL, INTEGER, MONEY, WHOLE, Book, Column
from actuarial.reports.value.totals import FORMULAS
from actuarial.reports.value.words import CAUSE, CAUSES, LABELS, STATUSES, TIME, YEAR
from actuarial.text import Text

_PAYMENTS = Text("All payments")
_CHANGE = Text("Change from the base")


def add_flows(book: Book, result: Valuation) -> None:
    months = result.monthly
    if not len(months):
        return
    outgo = [name for name in CAUSES if name != "premiums" and months[name].any()]
    payments = Column("payments", _PAYMENTS, f"SUM([{outgo[0]}~{outgo[-1]}])" if outgo else "0", strong=True)
    year = (months["month"] + 11) // 12
    purpose = Text("Probable flows in each month after the closing date, not discounted.")
    book.sheet(Text("Monthly flows"), purpose).table(
        "months",
        [
            Column("month", Text("Month"), months["month"], INTEGER),
            Column("year", YEAR, year, INTEGER),
            Column("time", TIME, months["time"], DECIMAL, unit=YEARS),
            *(Column(name, CAUSES[name], months[name]) for name in ("premiums", *outgo)),
            payments,
        ],
    )
    sums = [
        Column(name, CAUSES[name], f"SUMIF([months.year:],[year],[months.{name}:])")
        for name in ("premiums", *outgo)
    ]
    purpose = Text("The monthly flows, added up by year.")
    book.sheet(Text("Yearly flows"), purpose).table(
        "years", [Column("year", YEAR, year.unique(), INTEGER), *sums, payments]
    )
    book.check(Text("Years add up to months"), "SUM([years.payments:])", "SUM([months.payments:])")


def add_run_off(book: Book, result: Valuation) -> None:
    purpose = Text(
        "The expected exact provision of today's policies, before floors, each year from the closing date."
    )
    run_off = result.run_off
    book.sheet(Text("Run-off"), purpose).table(
        "run_off",
        [
            Column("year", YEAR, run_off["year"], INTEGER),
            Column("provision", LABELS["provision_unfloored"], run_off["provision_unfloored"]),
            Column("change", Text("Change in the year"), "[provision]-[provision-1]", first='""'),
        ],
    )
    if result.settings.method == "exact":
        label = Text("The run-off starts at the provision")
        book.check(label, "[run_off.provision@0]+pv_premiums", "provision_unfloored+pv_premiums")


def add_stresses(book: Book, result: Valuation) -> None:
    if not result.settings.stresses:
        return
    purpose = Text("Each stress alone, on every policy. Longevity is a fall in mortality rates.")
    sheet, stresses = book.sheet(Text("Stresses"), purpose, stage="results"), result.stresses
    changes = [
        Column(f"{name}_change", LABELS[name], f"[{name}]-[{name}@0]", group=_CHANGE) for name in STRESSED[1:]
    ]
    values = [Column(name, LABELS[name], stresses[name]) for name in STRESSED]
    sheet.table("stresses", [Column("stress", Text("Stress"), stresses["stress"]), *values, *changes])
    sheet.chart(
        _CHANGE, "bar", "stresses.stress", [f"stresses.{column.key}" for column in changes], y_format=WHOLE
    )


def add_policies(book: Book, result: Valuation) -> None:
    if result.valued_rows is None:
        return
    purpose = Text("Each row valued. Premiums are one policy's; values are for all the row's policies.")
    sheet = book.sheet(Text("Policies"), purpose, stage="results")
    if not fits(book, sheet, result.rows.valued, "-policies.csv", result.pieces):
        return
    formulas = FORMULAS | {"provision": "MAX([provision_unfloored],[surrender_value],0)"}
    formats = {"count": GENERAL, "age": INTEGER}
    columns = [
        Column(name, LABELS[name], formulas.get(name, values), formats.get(name, MONEY))
        for name, values in result.policies.items()
        if name != "group" or values.any()
    ]
    sheet.table("policies", columns)
    label = Text("Policies add up to the provision")
    book.check(label, "SUM([policies.provision:])", "provision")


def add_not_valued(book: Book, result: Valuation) -> None:
    if not len(result.other_rows):
        return
    purpose = Text("The rows that are in no figure, and why.")
    sheet = book.sheet(Text("Not valued"), purpose, stage="results")
    if fits(book, sheet, len(result.other_rows), "-not-valued.csv", result.other_rows.pieces):
        rows = result.not_valued
        columns = [
            Column("row", Text("Row"), rows["row"], INTEGER),
            Column("id", LABELS["policy_id"], rows["policy_id"]),
            Column("status", Text("Counted among"), [STATUSES[s] for s in rows["status"]]),
            Column("cause", CAUSE, rows["cause"]),
        ]
        sheet.table("others", columns)
