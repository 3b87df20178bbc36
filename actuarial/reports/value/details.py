"""The closing's long sheets: flows, run-off, stresses and policies."""

from __future__ import annotations

from actuarial.core.quantities import CAUSES
from actuarial.projection.portfolio.provisions import FLOOR_LEVELS, STRESSED
from actuarial.projection.portfolio.valuation import Valuation, as_frame
from actuarial.reports.blocks.labels import TIME, YEARS
from actuarial.reports.long_tables import fits
from actuarial.reports.toolkit import DECIMAL, INTEGER, WHOLE, Book, Column
from actuarial.reports.value.summary import STATUSES
from actuarial.reports.value.totals import FIGURES, bars, figure_column, present, subtotals
from actuarial.text import Text

_YEAR = Text("Year")
_CHANGE = Text("Change from the base")


def add_flows(book: Book, result: Valuation) -> None:
    months = result.monthly
    if not len(months):
        return
    outgo = [cause for cause in CAUSES if cause != "premium" and months[cause].any()]
    labels = {"premiums": CAUSES["premium"]} | {cause: CAUSES[cause] for cause in outgo}
    payments = Column(
        "payments", Text("All payments"), f"SUM([{outgo[0]}~{outgo[-1]}])" if outgo else "0", strong=True
    )
    year = (months["month"] + 11) // 12
    purpose = Text("Probable flows in each month after the closing date, not discounted.")
    book.sheet(Text("Monthly flows"), purpose).table(
        "months",
        [
            Column("month", Text("Month"), months["month"], INTEGER),
            Column("year", _YEAR, year, INTEGER),
            Column("time", TIME, months["time"], DECIMAL, unit=YEARS),
            *(Column(name, label, months[name]) for name, label in labels.items()),
            payments,
        ],
    )
    sums = [
        Column(name, label, f"SUMIF([months.year:],[year],[months.{name}:])")
        for name, label in labels.items()
    ]
    purpose = Text("The monthly flows, added up by year.")
    book.sheet(Text("Yearly flows"), purpose).table(
        "years", [Column("year", _YEAR, year.unique(), INTEGER), *sums, payments]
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
            Column("year", _YEAR, run_off["year"], INTEGER),
            Column("provision", FIGURES["provision_unfloored"].label, run_off["provision_unfloored"]),
            Column("change", Text("Change in the year"), "[provision]-[provision-1]", first='""'),
        ],
    )
    if result.settings.method == "exact":
        label = Text("The run-off starts at the provision (each plus the value of premiums)")
        book.check(label, "[run_off.provision@0]+pv_premiums", "provision_unfloored+pv_premiums")


def add_stresses(book: Book, result: Valuation) -> None:
    if not result.settings.all_scenarios:
        return
    title, heading = Text("Stresses"), Text("Stress")
    purpose = Text("Each stress alone, on every policy. Longevity is a fall in mortality rates.")
    if result.settings.scenarios:
        title, heading = Text("Stresses and scenarios"), Text("Scenario")
        purpose = Text("Each stress or scenario alone, on every policy. A scenario's changes apply together.")
    sheet, stresses = book.sheet(title, purpose, stage="results"), result.stresses
    changes = [
        Column(f"{name}_change", FIGURES[name].label, f"[{name}]-[{name}@0]", group=_CHANGE)
        for name in STRESSED[1:]
    ]
    values = [figure_column(name, stresses[name]) for name in STRESSED]
    sheet.table("stresses", [Column("stress", heading, stresses["stress"]), *values, *changes])
    sheet.chart(
        _CHANGE,
        bars(len(stresses)),
        "stresses.stress",
        [f"stresses.{column.key}" for column in changes],
        y_format=WHOLE,
    )


def add_policies(book: Book, result: Valuation) -> None:
    if result.valued_rows is None:
        return
    purpose = Text(
        "Each row valued. Amounts and the tariff's premiums are one policy's; values are for all the row's policies."
    )
    sheet = book.sheet(Text("Policies"), purpose, stage="results")
    if not fits(book, sheet, result.rows.valued, "-policies.csv", result.pieces()):
        return
    levels, policies = present(result, FLOOR_LEVELS), result.policies
    floors = ",".join(f"[{level}]" for level in levels)
    formulas = subtotals(result) | {"provision": f"MAX([provision_unfloored],{floors},0)"}
    # The files keep their columns' places; here each figure stands before those that follow from it.
    last = [*levels, "provision", "best_estimate"]
    names = [name for name in present(result, policies) if name not in (*last, "amount")] + last
    names.insert(names.index("gross_premium"), "amount")
    columns = [
        figure_column(name, formulas.get(name, policies[name]))
        for name in names
        if name != "group" or policies[name].any()
    ]
    sheet.table("policies", columns)
    label = Text("Policies add up to the provision")
    book.check(label, "SUM([policies.provision:])", "provision")


def add_not_valued(book: Book, result: Valuation) -> None:
    if not (count := result.rows.read - result.rows.valued):
        return
    purpose = Text("The rows that are in no figure, and why.")
    sheet = book.sheet(Text("Not valued"), purpose, stage="results")
    if fits(book, sheet, count, "-not-valued.csv", result.rows_not_valued(book.lang)):
        rows = as_frame(result.rows_not_valued(book.lang))
        columns = [
            Column("row", Text("Row"), rows["row"], INTEGER),
            figure_column("policy_id", rows["policy_id"]),
            Column("status", Text("Counted among"), [STATUSES[s] for s in rows["status"]]),
            Column("cause", Text("Cause"), rows["cause"]),
        ]
        sheet.table("others", columns)
