"""The financial technical basis: the document that is filed with the proof of a match."""

from __future__ import annotations

from actuarial.regulation.compliance import Compliance
from actuarial.regulation.rules import Method
from actuarial.reports.comply import (
    balances,
    equity,
    holdings,
    inputs,
    key_terms,
    rates,
    summary,
    values,
    words,
)
from actuarial.reports.comply.live import Live
from actuarial.reports.toolkit import Book


def build(book: Book, result: Compliance) -> None:
    """Each part adds its sheets, and gives the formulas of the verdicts that rest on them."""
    words.describe(book, result)
    inputs.add(book, result)
    shared = values.add(book, result) | key_terms.add(book, result) | balances.add(book, result)
    shared |= holdings.add(book, result) | equity.add(book, result)
    live: dict[Method | None, dict[str, Live]] = {None: shared}
    for method in result.proofs:
        live[method] = shared | rates.add(book, result, method)
    summary.add(book, result, live)
    words.define(book, result)
