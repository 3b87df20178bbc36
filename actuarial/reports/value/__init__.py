"""The closing workbook, or the live workbook of one policy."""

from __future__ import annotations

from actuarial.projection.portfolio.valuation import Valuation
from actuarial.reports.toolkit import Book
from actuarial.reports.value import about, details, one_policy, summary, totals


def build(book: Book, result: Valuation) -> None:
    """Policies' values and flows are the run's; every total, ratio and check on them is a formula."""
    if result.policy:
        one_policy.build(book, result, result.policy)
        return
    about.describe(book, result)
    summary.add_rows(book, result)
    if result.rows.valued:
        about.add_bases(book, result)
        totals.add_totals(book, result)
        details.add_flows(book, result)
        details.add_run_off(book, result)
        summary.add_provision(book, result)
        details.add_stresses(book, result)
        details.add_policies(book, result)
    details.add_not_valued(book, result)
