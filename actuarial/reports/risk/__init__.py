"""The workbook of `risk`. Change a flow or a rate, and values, durations, RIA and scenarios follow."""

from __future__ import annotations

from actuarial.immunization.risk import Risk
from actuarial.reports.blocks.curve import INTERPOLATION
from actuarial.reports.risk import durations, matching, scenarios, workings
from actuarial.reports.toolkit import Book
from actuarial.text import Text


def build(book: Book, result: Risk) -> None:
    """Lay out the workbook."""
    book.describe(
        Text("Interest-rate risk"),
        Text("How far the receipts lie from the payments, and what a move of the curve would cost."),
    )
    book.fact(Text("Curve"), result.curve.name)
    if result.flows.date:
        book.fact(Text("Valuation date"), result.flows.date)
    book.convention(
        INTERPOLATION,
        Text("Future premiums count with the assets."),
        Text("Modified duration and convexity are for a parallel move of the annual spot rates."),
    )
    workings.add_inputs(book, result)
    workings.add_discounted_flows(book, result)
    durations.add_measures(book, result)
    durations.add_key_rates(book, result)
    scenarios.add_scenarios(book, result)
    if result.conditions:
        matching.add_conditions(book, result)
        matching.add_segments(book, result)
        scenarios.add_path(book, result)
        scenarios.add_cushion(book, result)
    matching.add_dispersion(book, result)
    durations.add_charts(book, result)
