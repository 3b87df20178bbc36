"""The financial technical basis: the document that is filed with the proof of a match."""

from __future__ import annotations

from actuarial.regulation.compliance import Compliance
from actuarial.reports.comply import (
    balances,
    definitions,
    equity,
    general_rate,
    holdings,
    inputs,
    key_terms,
    rates,
    record,
    summary,
    values,
)
from actuarial.reports.toolkit import Book


def build(book: Book, result: Compliance) -> None:
    """Each part adds its sheets, and gives the formulas of the verdicts that rest on them."""
    definitions.describe(book, result)
    inputs.add(book, result)
    shared = values.add(book, result) | key_terms.add(book, result) | balances.add(book, result)
    shared |= holdings.add(book, result) | equity.add(book, result) | general_rate.add(book, result)
    summary.add(book, result, {method: shared | rates.add(book, result, method) for method in result.proofs})
    record.add(book, result)
    definitions.define(book, result)
