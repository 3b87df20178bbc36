"""The columns, sheets and chart series that both experiments use.

Each has a long table, with a block of rows for each strategy, and a summary with a row for each block.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pandas as pd

from actuarial.backtesting.result import STRATEGY_LABELS, Backtest
from actuarial.reports.toolkit import DATE, INTEGER, Book, Column, Plot, Sheet
from actuarial.reports.toolkit.book import SheetRole
from actuarial.text import Text


def labelled(book: Book, result: Backtest, text: Text) -> Text:
    """The words, marked if the history is simulated, so that a chart or sheet copied alone still says so."""
    if not result.history.simulated:
        return text
    return Text("{text} (simulated)", text=book.say(text).removesuffix("."))


def labelled_sheet(
    book: Book, result: Backtest, title: Text, purpose: Text, stage: SheetRole = "workings"
) -> Sheet:
    """A new sheet, whose purpose is `labelled`."""
    return book.sheet(title, labelled(book, result, purpose), stage=stage)


def key_columns(rows: pd.DataFrame, *keys: str) -> list[Column]:
    """The columns that say which strategy, window or day each row is of."""

    def column(key: str) -> Column:
        if key == "strategy":
            return Column(key, Text("Strategy"), [STRATEGY_LABELS[name] for name in rows[key]])
        if key == "maturity_bond":
            words = [Text("with") if held else Text("without") for held in rows[key]]
            return Column(key, Text("Maturity bond"), words)
        if key == "horizon":
            return Column(key, Text("Horizon"), rows[key], INTEGER, unit=Text("years"))
        return Column(key, {"start": Text("Start"), "date": Text("Date")}[key], rows[key], DATE)

    return [column(key) for key in keys]


def over_blocks(
    sizes: Sequence[int], key: str, label: Text, template: str, format: str, **options: Any
) -> Column:
    """A summary's column. In each row, the template's {rows} is that row's block of the long table."""
    formulas, first = [], 0
    for row, size in enumerate(sizes):
        formulas.append(template.format(rows=f"{first - row}..{first + size - 1 - row}"))
        first += size
    return Column(key, label, "0", format, each=formulas, **options)


def strategy_plot(column: str, strategy: str, first_row: int, rows: int) -> Plot:
    """One strategy's line. Cash-flow matching is dashed, so that a line under it still shows."""
    block = range(first_row, first_row + rows)
    return Plot(column, STRATEGY_LABELS[strategy], rows=block, dashed=strategy == "cash-flow")
