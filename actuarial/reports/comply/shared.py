"""What the parts of the technical basis share."""

from __future__ import annotations

import numpy as np

from actuarial.regulation.compliance import Compliance
from actuarial.reports.blocks.curve import discount_factor
from actuarial.reports.toolkit import Book
from actuarial.text import Text

DATE_LABEL = Text("Date")
DURATION = Text("Modified duration", context="law")
HOLDING = Text("Holding")
MARKET_VALUE = Text("Market value")
WITH_CONDITIONS = Text("with the conditions on its rate")
YES, NO = Text("yes"), Text("no")
OWED = "([flows.owed:]-[flows.premiums:])", "[flows.t:]"
"""The amounts of payments less premiums, and their times."""
PREFIXES = {"cash-flow": "cash_flow", "duration": "duration"}
"""What each method's defined names start with."""


def noise(result: Compliance) -> float:
    """The money by which a formula may differ from the program through rounding alone."""
    streams = (result.flows.liabilities, result.flows.premiums, result.flows.assets)
    return 1e-9 * sum(float(np.abs(stream.amounts).sum()) for stream in streams)


def check_tolerance(result: Compliance, figure: float) -> float:
    """The relative tolerance of a check on a figure that may be all that is left when large ones cancel."""
    return max(noise(result) / max(abs(figure), 1.0), 1e-8)


def value_at(rate: str, flows: tuple[str, str]) -> str:
    """The value at a flat rate of flows given as amounts and times."""
    amounts, times = flows
    return f"SUMPRODUCT({amounts}*{discount_factor(rate, times)})"


def yes_or_no(book: Book, condition: str) -> str:
    """The formula that turns a condition into a word."""
    return f"IF({condition},{book.quote(YES)},{book.quote(NO)})"
