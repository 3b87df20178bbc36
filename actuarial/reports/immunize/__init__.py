"""The workbook of `immunize`. Everything after the nominals is a formula."""

from __future__ import annotations

from actuarial.immunization.selection import Immunization
from actuarial.reports.immunize import results, workings
from actuarial.reports.toolkit import Book
from actuarial.text import Text

STRATEGIES = {
    "cash-flow": Text("Cash-flow matching"),
    "duration": Text("Duration matching"),
    "horizon": Text("Horizon matching"),
    "dynamic": Text("Dynamic immunization"),
    "key-rate": Text("Key-rate matching"),
    "min-ria": Text("Least RIA"),
}


def build(book: Book, result: Immunization) -> None:
    """Lay out the holdings, their flows against the payments, and the risk that remains."""
    _about(book, result)
    workings.build(book, result)
    results.build(book, result)


def _about(book: Book, result: Immunization) -> None:
    if result.feasible:
        book.describe(
            Text("Immunizing portfolio"),
            Text(
                "The bonds to hold, and how they match the payments. Change a nominal and the rest follows."
            ),
        )
    else:
        book.describe(Text("Nearest portfolio (not feasible)"), results.NEAREST)
    mandate = result.problem.mandate
    book.fact(Text("Valuation date"), result.date.isoformat())
    if mandate.strategy:
        book.fact(Text("Strategy"), STRATEGIES[mandate.strategy])
    if mandate.matched_years:
        book.fact(Text("Years of matched flows"), f"{mandate.horizon:g}")
    if result.legal_test:
        book.fact(Text("Legal test"), result.legal_test)
    book.fact(Text("Curve"), result.problem.curve.name)
    book.fact(
        Text("Surplus is measured as"),
        Text("a ratio to the assets") if mandate.protect == "ratio" else Text("an amount"),
    )
    book.convention(
        Text("Future premiums are receipts, together with the bonds' coupons and redemptions."),
        Text("Costs are at market prices with accrued interest. Values and durations are on the curve."),
        Text("Durations are modified durations, for a parallel move of the annual spot rates."),
        Text("A callable bond counts only for its coupons up to the first call."),
        Text(
            "The nominals come from the solver. The workbook measures any that you type, but does not optimise."
        ),
    )
