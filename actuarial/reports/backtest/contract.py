"""The sheets of a contract run through the history."""

from __future__ import annotations

from functools import partial

from actuarial.backtesting.result import Backtest, ContractTest
from actuarial.core.quantities import CAUSES, label
from actuarial.reports.backtest.shared import (
    key_columns,
    labelled,
    labelled_sheet,
    over_blocks,
    strategy_plot,
)
from actuarial.reports.toolkit import DECIMAL, INTEGER, PERCENT, Book, Column, Sheet
from actuarial.text import Text

_NOISE = 1e-11
_SWING = Text("Swing")
_FINAL = Text("Final")
_UNSIGNED = Text("Final, unsigned")
_MISSED = Text("Dates off target")
_CONVENTION = Text(
    "The contract starts every half-year and is rebalanced each quarter, long only. Flows within a quarter earn or "
    "pay the curve's rate until its end. A target out of reach gives the nearest portfolio, and is counted."
)


def build(book: Book, result: Backtest, contract: ContractTest) -> None:
    """Each quarter's surplus, each run's, and the strategies compared."""
    book.fact(Text("Contract"), contract.name)
    book.convention(_CONVENTION)
    runs = int(contract.summary["runs"].iloc[0])
    steps = len(contract.surplus) // (runs * len(contract.summary))
    _quarters(book, result, contract)
    _runs(book, result, contract, steps)
    sheet = _comparison(book, result, contract, runs)
    _charts(book, result, sheet, contract, runs, steps)
    opening = "SUMPRODUCT(--([path.t:]=0),ABS([path.share:]))"
    book.check(Text("Each run starts with no surplus"), opening, format=PERCENT)


def _quarters(book: Book, result: Backtest, contract: ContractTest) -> None:
    rows = contract.surplus
    labelled_sheet(book, result, label("surplus"), Text("The contract on each quarter's curve.")).table(
        "path",
        [
            *key_columns(rows, "strategy", "start"),
            Column("t", Text("Time"), rows["t"], "0.00", unit=Text("years")),
            *key_columns(rows, "date"),
            Column("assets", Text("Assets"), rows["assets"], group=label("pv")),
            Column("premiums", CAUSES["premium"], rows["pv_premiums"], group=label("pv")),
            Column("benefits", Text("Benefits"), rows["pv_benefits"], group=label("pv")),
            Column("surplus", label("surplus"), "[assets]+[premiums]-[benefits]"),
            Column(
                "base", Text("Benefits at the start"), "IF([t]=0,[benefits],[base-1])", first="[benefits]"
            ),
            Column(
                "share",
                Text("Surplus share"),
                "[surplus]/[base]",
                PERCENT,
                expect=rows["surplus_share"],
                tolerance=_NOISE,
            ),
            Column("duration", Text("Duration bought"), rows["duration"], DECIMAL),
            Column("missed", Text("Off target"), rows["missed"].astype(int), INTEGER),
        ],
    )


def _runs(book: Book, result: Backtest, contract: ContractTest, steps: int) -> None:
    rows = contract.surplus.iloc[::steps]
    score = partial(over_blocks, [steps] * len(rows))
    swing = Text("The surplus share furthest from 0, either way.")
    labelled_sheet(book, result, Text("Runs"), Text("The surplus share of each run.")).table(
        "run",
        [
            *key_columns(rows, "strategy", "start"),
            score("lowest", Text("Lowest"), "MIN([path.share:{rows}])", PERCENT),
            score("highest", Text("Highest"), "MAX([path.share:{rows}])", PERCENT),
            Column("swing", _SWING, "MAX([highest],-[lowest])", PERCENT, note=swing),
            score("final", _FINAL, "INDEX([path.share:{rows}],ROWS([path.share:{rows}]))", PERCENT),
            Column("unsigned", _UNSIGNED, "ABS([final])", PERCENT),
            score("missed", _MISSED, "SUM([path.missed:{rows}])", INTEGER),
        ],
    )


def _comparison(book: Book, result: Backtest, contract: ContractTest, runs: int) -> Sheet:
    summary, median = contract.summary, Text("Median")
    over_runs = partial(over_blocks, [runs] * len(summary), tolerance=_NOISE)

    def score(key: str, heading: Text, template: str, format: str = PERCENT, group: str = "") -> Column:
        return over_runs(key, heading, template, format, expect=summary[key], group=group)

    purpose = Text("The surplus under each strategy, as a share of the benefits' value at the start.")
    sheet = labelled_sheet(book, result, Text("Contract"), purpose, "results")
    rank = "1+SUMPRODUCT(--(ROUND([median_swing:],rank_decimals)<ROUND([median_swing],rank_decimals)))"
    columns = [
        *key_columns(summary, "strategy"),
        Column("rank", Text("Rank"), rank, INTEGER, expect=summary["rank"]),
        score("median_swing", _SWING, "MEDIAN([run.swing:{rows}])", group=median),
        score("median_final_deviation", _UNSIGNED, "MEDIAN([run.unsigned:{rows}])", group=median),
        score("median_final_surplus", _FINAL, "MEDIAN([run.final:{rows}])", group=median),
        score("worst_surplus", Text("Worst"), "MIN([run.lowest:{rows}])"),
        score("missed_dates", _MISSED, "SUM([run.missed:{rows}])", INTEGER),
        Column("dates", Text("Dates"), summary["dates"], INTEGER),
    ]
    sheet.table("contract", columns, freeze=0)
    return sheet


def _charts(
    book: Book, result: Backtest, sheet: Sheet, contract: ContractTest, runs: int, steps: int
) -> None:
    first_runs = {strategy: place * runs for place, strategy in enumerate(contract.summary["strategy"])}
    widest = int(contract.surplus["surplus_share"].abs().argmax()) // steps % runs
    shown = {widest: Text("Surplus in the run that swung most"), runs - 1: Text("Surplus in the latest run")}
    for run, title in shown.items():
        plots = [
            strategy_plot("path.share", strategy, (first + run) * steps, steps)
            for strategy, first in first_runs.items()
        ]
        sheet.chart(labelled(book, result, title), "line", "path.date", plots)
    if runs > 1:
        plots = [strategy_plot("run.final", strategy, first, runs) for strategy, first in first_runs.items()]
        title = Text("Final surplus, by starting date")
        sheet.chart(labelled(book, result, title), "line", "run.start", plots)
