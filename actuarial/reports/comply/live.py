"""What the parts of the technical basis share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from actuarial.core.checks import OUTCOMES
from actuarial.regulation.compliance import Compliance
from actuarial.reports.toolkit import GENERAL, Book, Column
from actuarial.text import Text

TERM = "0.000"
FINE = "0.0000%"
YEARS = Text("years")
TIME = Text("Time")
DATE_LABEL = Text("Date")
RECEIPTS = Text("Receipts")
PAYMENTS = Text("Payments")
VALUE = Text("Present value")
DURATION = Text("Modified duration", context="law")
CONVEXITY = Text("Convexity")
VERDICT = Text("Verdict")
MARGIN = Text("Margin")
NUMBER = Text("Number")
HOLDING = Text("Holding")
MARKET_VALUE = Text("Market value")
DISCOUNT = Text("Discount factor")
WITH_CONDITIONS = Text("with the conditions on its rate")
YES, NO = Text("yes"), Text("no")
OWED = "([flow.owed:]-[flow.premiums:])", "[flow.t:]"
"""The amounts of payments less premiums, and their times."""
PREFIXES = {"cash-flow": "cash_flow", "duration": "duration"}
"""What each method's defined names start with."""


@dataclass(frozen=True)
class Live:
    """A verdict as formulas. With no `passes`, the figure must lie within its limits."""

    figure: str
    minimum: str | None = None
    maximum: str | None = None
    passes: str | None = None
    where: str | None = None


def noise(result: Compliance) -> float:
    """The money by which a formula may differ from the program through rounding alone."""
    legs = (result.flows.liabilities, result.flows.premiums, result.flows.assets)
    return 1e-9 * sum(float(np.abs(leg.amounts).sum()) for leg in legs)


def check_tolerance(result: Compliance, figure: float) -> float:
    """The relative tolerance of a check on a figure that may be all that is left when large ones cancel."""
    return max(noise(result) / max(abs(figure), 1.0), 1e-8)


def verdict_word(book: Book, passes: str) -> str:
    """The formula that turns a condition into a verdict."""
    return f"IF({passes},{book.quote(OUTCOMES[True])},{book.quote(OUTCOMES[False])})"


def verdict_column(
    book: Book, key: str, label: Text, passes: str, expect: Iterable[bool], **options: Any
) -> Column:
    """A column of verdicts, which must be the program's."""
    words = [book.say(OUTCOMES[bool(passed)]) for passed in expect]
    formula = verdict_word(book, passes)
    return Column(
        key, label, formula, GENERAL, expect=words, good=OUTCOMES[True], bad=OUTCOMES[False], **options
    )


def none_fails(book: Book, column: str) -> str:
    """The condition that no row of a column of verdicts fails."""
    return f"COUNTIF([{column}:],{book.quote(OUTCOMES[False])})=0"


def row_to_show(book: Book, verdicts: str, margins: str) -> str:
    """The first row that fails, or else the one with the least margin."""
    first = f"MATCH({book.quote(OUTCOMES[False])},[{verdicts}:],0)"
    return f"IFERROR({first},MATCH(MIN([{margins}:]),[{margins}:],0))"


def yes_or_no(book: Book, condition: str) -> str:
    """The formula that turns a condition into a word."""
    return f"IF({condition},{book.quote(YES)},{book.quote(NO)})"
