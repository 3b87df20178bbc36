"""The Results sheet: the reconciliation of rows, the provision and the whole portfolio's targets."""

from __future__ import annotations

from actuarial.core.quantities import CAUSES
from actuarial.projection.portfolio.provisions import FLOOR_LEVELS, FLOORS
from actuarial.projection.portfolio.valuation import Valuation
from actuarial.reports.toolkit import DECIMAL, WHOLE, Book
from actuarial.reports.value.about import CLOSING_DATE
from actuarial.reports.value.totals import FIGURES, bars, present, subtotals
from actuarial.text import Text

STATUSES = {
    "expired": Text("Expired"),
    "not yet issued": Text("Not yet issued"),
    "rejected": Text("Rejected"),
}

_LINES = (
    *("pv_benefits", "pv_administration", "pv_premiums", "provision_unfloored", "unearned_premium"),
    *(*FLOORS, "provision", "best_estimate"),
)


def add_rows(book: Book, result: Valuation) -> None:
    sheet, rows = book.results, result.rows
    sheet.value("closing_date", CLOSING_DATE, result.settings.date)
    sheet.heading(Text("Reconciliation of rows"))
    labels = (Text("Valued"), *STATUSES.values())
    for name, label, count in zip(rows._fields[1:], labels, rows[1:], strict=True):
        sheet.value(f"rows_{name}", label, count, WHOLE)
    sheet.value("rows_read", Text("Rows read"), rows.read, WHOLE, strong=True)
    book.check(
        Text("Rows read = valued + expired + not yet issued + rejected"),
        "rows_read",
        "rows_valued+rows_expired+rows_not_yet_issued+rows_rejected",
        WHOLE,
        tolerance=0,
    )


def add_provision(book: Book, result: Valuation) -> None:
    sheet, totals, sums = book.results, result.totals, subtotals(result)
    slack = 1e-11 * (totals["flow_payments"] + totals["pv_benefits"])
    sheet.heading(Text("From present values to the provision"))
    for name in (name for name in present(result, _LINES) if name in totals):
        formula = sums.get(name, f"product_{name}").replace("[", "").replace("]", "")
        sheet.formula(
            name, FIGURES[name].label, formula, expect=totals[name], tolerance=slack, strong=name in sums
        )
    if levels := present(result, FLOOR_LEVELS[1:]):
        sheet.heading(Text("Within the provision"))
    for name in levels:
        sheet.formula(name, FIGURES[name].label, f"product_{name}", expect=totals[name], tolerance=slack)
    sheet.heading(Text("Open immunization of the whole"))
    sheet.formula("fund", FIGURES["fund"].label, "targets_fund", expect=totals["fund"], tolerance=slack)
    for measure in ("duration", "convexity"):
        for side, value in (("benefit", "flow_payments"), ("premium", "flow_premiums")):
            name, total = f"{side}_{measure}", f"targets_{value}"
            mean = f'IF({total}>0,SUMPRODUCT([targets.{value}:],[targets.{name}:])/{total},"")'
            sheet.formula(name, FIGURES[name].label, mean, DECIMAL, expect=totals[name])
        name = f"target_{measure}"
        ratio = f'IF(fund>about_zero*targets_flow_payments,targets_money_{measure}/fund,"")'
        sheet.formula(name, FIGURES[name].label, ratio, DECIMAL, expect=totals[name], strong=True)
    _add_charts(book, result)


def _add_charts(book: Book, result: Valuation) -> None:
    sheet = book.results
    title = Text("Provision by product")
    sheet.chart(title, bars(len(result.by_product)), "product.product", ["product.provision"], y_format=WHOLE)
    title = Text("Run-off of the provision, before floors")
    sheet.chart(title, "area", "run_off.year", ["run_off.provision"], y_format=WHOLE)
    if len(result.monthly):
        causes = [f"years.{name}" for name in book.scope.tables["years"] if name in CAUSES]
        title = Text("Probable payments by year and cause")
        if causes:
            sheet.chart(title, "stacked", "years.year", causes, y_format=WHOLE)
        title = Text("Payments and premiums by year")
        sheet.chart(title, "line", "years.year", ["years.payments", "years.premiums"], y_format=WHOLE)
