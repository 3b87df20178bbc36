"""The flags of the legal tests that `comply` and `immunize` share, and the printing of verdicts."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from actuarial.cli.terminal import number, say, say_table
from actuarial.core.quantities import FORMATS
from actuarial.errors import InputError

if TYPE_CHECKING:
    from actuarial.core.checks import Check

Test = Annotated[Literal["duration", "cash-flow"] | None, typer.Option("--test", help="The legal method.")]
MidMonth = Annotated[
    bool, typer.Option("--mid-month", help="Take payments on the 15th and receipts at the month's end.")
]
Interpret = Annotated[
    list[str] | None,
    typer.Option("--interpret", metavar="NAME=CHOICE", help="Change a reading of the law. May be repeated."),
]
RiaMonths = Annotated[
    float | None, typer.Option("--ria-months", help="The most RIA, in months, that is accepted. [default: 4]")
]
MinSurplus = Annotated[
    float | None, typer.Option("--min-surplus", help="review-2013: the least surplus, as a share of assets.")
]
MatchedYears = Annotated[
    float | None, typer.Option("--matched-years", help="review-2013: the initial period. [default: 2]")
]
SpainRating = Annotated[
    str | None, typer.Option("--spain-rating", help="Spain's rating, for other public debt rated BB or B.")
]


def interpretations(words: list[str] | None) -> dict[str, str]:
    """The readings changed by each `--interpret NAME=CHOICE`."""
    changed: dict[str, str] = {}
    for word in words or ():
        name, equals, choice = (part.strip().lower() for part in word.partition("="))
        if not equals or changed.setdefault(name, choice) != choice:
            raise InputError(f"--interpret '{word}': give each reading once, such as direction=up.")
    return changed


def say_verdicts(verdicts: Iterable[Check]) -> None:
    """A row for each verdict; then the reason for each that is not passed, or that its figures do not explain."""
    from actuarial.core.checks import OUTCOMES

    verdicts = list(verdicts)
    rows = [
        (
            verdict.name,
            verdict.article,
            OUTCOMES[verdict.passed],
            number(verdict.figure, FORMATS[verdict.unit].text),
            _limit(verdict),
            number(verdict.margin, FORMATS[verdict.unit].text),
        )
        for verdict in verdicts
    ]
    say_table(("Test", "Rule", "Verdict", "Figure", "Limit", "Margin"), rows, left=3)
    said = set()
    for verdict in verdicts:
        if verdict.passed is False and (verdict.where or verdict.detail):
            where = f" first fails at {verdict.where}." if verdict.where else ""
            say(f"  {verdict.name}:{where} {verdict.detail}".rstrip())
        elif verdict.passed is None and verdict.detail not in said:
            said.add(verdict.detail)
            say(f"  Not assessed: {verdict.detail}")
        elif verdict.passed and verdict.detail and not verdict.margin >= 0:
            say(f"  {verdict.name}: {verdict.detail}")


def _limit(verdict: Check) -> str:
    low, high = (number(limit, FORMATS[verdict.unit].text) for limit in (verdict.minimum, verdict.maximum))
    if math.isnan(verdict.maximum):
        return "-" if math.isnan(verdict.minimum) else f">= {low}"
    return f"<= {high}" if math.isnan(verdict.minimum) else f"{low} to {high}"
