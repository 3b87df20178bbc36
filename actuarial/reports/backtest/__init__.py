"""The back-test's workbook. The dealing is done by the program; every score is a formula on its outcome."""

from __future__ import annotations

import numpy as np

from actuarial.backtesting.result import Backtest
from actuarial.backtesting.scores import RANK_DECIMALS, WHISKER
from actuarial.backtesting.warnings import REASONS, SIMULATED
from actuarial.reports.backtest import contract, structures
from actuarial.reports.backtest.shared import key_columns, labelled, labelled_sheet
from actuarial.reports.toolkit import DATE, DECIMAL, INTEGER, PERCENT, SCIENTIFIC, Book, Column
from actuarial.text import Text

_MOST_TERMS = 5
_GENERATED = Text("A generated market of par bonds with yearly coupons, priced on each day's curve")
_FACTORS = (
    Text("Weekly volatility of the level"),
    Text("Weekly volatility of the slope"),
    Text("Weekly volatility of the curvature"),
)
_CONVENTIONS = (
    Text(
        "The experiment follows Soto and Prats (2002). A window starts every half-year. Its portfolio is rebuilt "
        "each quarter and whenever a bond held pays, on the latest curve known that day, and is sold at the end."
    ),
    Text("The maturity bond is due within a month after the horizon. Held alone, it is the benchmark."),
    Text(
        "Where a rule cannot be met, the nearest portfolio is held and the window is counted as infeasible."
    ),
    Text("Windows overlap, so they are not independent and no p-value is given. Rates are annual effective."),
    Text("The dealing is worked out by the program. To change the history, bonds or costs, run it again."),
)


def build(book: Book, result: Backtest) -> None:
    """The history, each window, the scores with their box plots, and any contract's surplus."""
    _describe(book, result)
    _history(book, result)
    if result.history.simulated:
        book.results.note(SIMULATED)
    structures.build(book, result)
    _left_out(book, result)
    if result.contract:
        contract.build(book, result, result.contract)


def _describe(book: Book, result: Backtest) -> None:
    history = result.history
    first, last, count = history.dates[0], history.dates[-1], len(history.dates)
    book.describe(
        labelled(book, result, Text("Back-test of immunization")),
        Text("How close each strategy came to the return that the curve promised."),
    )
    book.fact(Text("History"), history.name)
    book.fact(Text("Curves"), Text("{count}, from {first} to {last}", count=count, first=first, last=last))
    book.fact(Text("Bonds"), result.bonds or _GENERATED)
    book.convention(*_CONVENTIONS)
    inputs = book.inputs
    inputs.input("on_target", Text("Deviation that counts as on target"), 0.001, PERCENT, between=(0, 1))
    inputs.input("whisker", Text("Longest whisker, in box lengths"), WHISKER, DECIMAL, between=(0, 1000))
    inputs.heading(Text("Fixed in this run"))
    inputs.value("dealing_cost", Text("Dealing cost"), result.dealing_cost, PERCENT)
    inputs.value("rank_decimals", Text("Decimals compared in ranking"), RANK_DECIMALS, INTEGER)
    for label, volatility in zip(_FACTORS, result.volatilities, strict=True):
        inputs.value(None, label, volatility, SCIENTIFIC)


def _history(book: Book, result: Backtest) -> None:
    history = result.history
    months = np.array(history.dates, dtype="datetime64[M]")
    rows = np.flatnonzero(np.append(months[1:] != months[:-1], True))
    wanted = np.geomspace(history.terms[0], min(history.terms[-1], 30), _MOST_TERMS)
    shown = np.unique(np.abs(history.terms - wanted[:, None]).argmin(axis=1))
    purpose = Text("Each month's last curve, at a few terms.")
    sheet = labelled_sheet(book, result, Text("History"), purpose, "inputs")
    rates = [
        Column(f"rate{place}", Text("{term:g} y", term=term), history.rates[rows, place], PERCENT)
        for place, term in zip(shown, history.terms[shown], strict=True)
    ]
    sheet.table("history", [Column("date", Text("Date"), [history.dates[row] for row in rows], DATE), *rates])
    title = labelled(book, result, Text("Spot rates"))
    sheet.chart(title, "line", "history.date", [f"history.{rate.key}" for rate in rates], beside=True)


def _left_out(book: Book, result: Backtest) -> None:
    rows = result.left_out
    if len(rows):
        purpose = Text("The windows that could not run.")
        book.sheet(Text("Left out", context="windows"), purpose, stage="results").table(
            "left_out",
            [
                *key_columns(rows, "horizon", "maturity_bond"),
                Column("windows", Text("Windows"), rows["windows"], INTEGER),
                Column("reason", Text("Because"), [REASONS[reason] for reason in rows["reason"]]),
            ],
        )
