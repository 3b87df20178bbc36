"""The words that the back-test's sheets share."""

from __future__ import annotations

from actuarial.backtesting.result import Backtest
from actuarial.text import Text

STRATEGIES = {
    "naive": Text("naive"),
    "maturity": Text("maturity"),
    "min-m-absolute": Text("min-m-absolute"),
    "bullet": Text("bullet"),
    "barbell": Text("barbell"),
    "ladder": Text("ladder"),
    "polynomial-1": Text("polynomial-1"),
    "polynomial-2": Text("polynomial-2"),
    "min-m-squared": Text("min-m-squared"),
    "min-n": Text("min-n"),
    "maturity-bond": Text("maturity-bond"),
    "open": Text("open"),
    "benefit-duration": Text("benefit-duration"),
    "min-ria": Text("min-ria"),
    "cash-flow": Text("cash-flow"),
}
HELD = {True: Text("with"), False: Text("without")}

STRATEGY = Text("Strategy")
MATURITY_BOND = Text("Maturity bond")
HORIZON = Text("Horizon")
START = Text("Start")
DAY = Text("Date")
YEARS = Text("years")
RANK = Text("Rank")
MEDIAN = Text("Median")
WINDOWS = Text("Windows")

FINE_PERCENT = "0.0000%"


def labelled(text: Text, result: Backtest) -> Text:
    """The words, marked if the history is simulated, so that a chart or sheet copied alone still says so."""
    if not result.history.simulated:
        return text
    return Text("{text} (simulated)", text=text)


def over_blocks(template: str, sizes: list[int]) -> list[str]:
    """For each summary row, the template with {rows} as its block of a long table, counted from that row."""
    formulas, first = [], 0
    for row, size in enumerate(sizes):
        formulas.append(template.format(rows=f"{first - row}..{first + size - 1 - row}"))
        first += size
    return formulas
