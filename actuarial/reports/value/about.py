"""What the closing rests on."""

from __future__ import annotations

from actuarial.products.basis import Basis
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.portfolio.valuation import Valuation
from actuarial.reports.toolkit import Book, Column
from actuarial.reports.value.totals import FIGURES, figure_column, present
from actuarial.text import Text

CLOSING_DATE = Text("Closing date")

_AGES = {
    "nearest": Text("Nearest birthday"),
    "last": Text("Last birthday"),
    "next": Text("Next birthday"),
}
_METHODS = {
    "exact": Text("The exact value of the remaining flows"),
    "interpolated": Text("Linear interpolation, with the unearned premium (ROSSP art. 32.3)"),
}
_RESERVING = Text("Reserving basis")
_CONVENTIONS = (
    Text(
        "The provision is benefits plus administration less inventory premiums (ROSSP art. 32). "
        "Policy by policy, it is raised to zero and then to the surrender value (art. 36)."
    ),
    Text(
        "Flows, the fund, durations, targets and the best estimate have every expense and the premium really charged, "
        "and no floor."
    ),
    Text("A policy issued on the closing date is in force, and a flow due on that date has happened."),
    Text(
        "Premiums and surrender values come from the pricing basis; neither a curve nor a stress changes them."
    ),
    Text(
        "Each policy's values and flows are results of the run. --policy ID opens any policy as a live workbook."
    ),
)
_FLOORS = {
    "balance": Text("An account's provision is never below its balance."),
    "unearned_premium_provision": Text(
        "Renewable cover, and cover for a year or less, is valued to the end of the time paid for, "
        "and raised to its unearned gross premium (art. 32.1)."
    ),
}


def describe(book: Book, result: Valuation) -> None:
    book.describe(
        Text("Portfolio closing"),
        Text("The provision to book, its run-off, and the flows that the assets must match."),
    )
    add_facts(book, result.settings)
    basis = FIGURES["best_estimate"].label if result.settings.best_estimate else _RESERVING
    book.fact(Text("Flows and targets"), basis)
    book.convention(*_CONVENTIONS, *(_FLOORS[level] for level in present(result, _FLOORS)))


def add_facts(book: Book, settings: ValuationSettings) -> None:
    own = Text("Each basis's own interest, from issue")
    book.fact(CLOSING_DATE, settings.date)
    book.fact(FIGURES["age"].label, _AGES[settings.age_basis])
    book.fact(Text("Between anniversaries"), _METHODS[settings.method])
    book.fact(Text("Discounted on"), settings.curve.name if settings.curve else own)


def add_bases(book: Book, result: Valuation) -> None:
    purpose = Text(
        "The tables and interest of each product. A policy's own rate or rating, in the policy file, goes before them."
    )
    products = result.products.values()
    bases = {
        Text("Pricing basis"): [product.pricing for product in products],
        _RESERVING: [product.reserving for product in products],
        FIGURES["best_estimate"].label: [product.best_estimate or product.reserving for product in products],
    }
    columns = [figure_column("product", list(result.products))]
    for index, (band, some) in enumerate(bases.items()):
        columns += [
            Column(f"tables_{index}", Text("Tables"), map(_tables, some), group=band),
            Column(f"rate_{index}", Text("Interest"), [b.interest.name for b in some], group=band),
        ]
    book.sheet(Text("Technical bases"), purpose, stage="inputs").table("bases", columns)


def _tables(basis: Basis) -> str:
    names = (table.name for decrement in basis.decrements.values() for table in decrement.tables)
    return ", ".join(dict.fromkeys(names))
