"""The sheets of a contract run through the history."""

from __future__ import annotations

from typing import Any

from actuarial.backtesting.result import Backtest, ContractTest
from actuarial.reports.backtest import words
from actuarial.reports.backtest.words import labelled, over_blocks
from actuarial.reports.toolkit import DATE, DECIMAL, INTEGER, PERCENT, Book, Column, Plot
from actuarial.text import Text

_NOISE = 1e-11
_SURPLUS = Text("Surplus")
_SWING = Text("Swing")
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
    _comparison(book, result, contract, runs, steps)
    book.check(
        Text("Each run starts with no surplus"),
        "SUMPRODUCT(--([path.t:]=0),ABS([path.share:]))",
        format=PERCENT,
    )


def _quarters(book: Book, result: Backtest, contract: ContractTest) -> None:
    rows = contract.surplus
    purpose = Text("The contract on each quarter's curve.")
    values = Text("Present value")
    book.sheet(_SURPLUS, labelled(purpose, result)).table(
        "path",
        [
            Column("strategy", words.STRATEGY, [words.STRATEGIES[name] for name in rows["strategy"]]),
            Column("start", words.START, rows["start"], DATE),
            Column("t", Text("Time"), rows["t"], "0.00", unit=words.YEARS),
            Column("date", words.DAY, rows["date"], DATE),
            Column("assets", Text("Assets"), rows["assets"], group=values),
            Column("premiums", Text("Premiums"), rows["pv_premiums"], group=values),
            Column("benefits", Text("Benefits"), rows["pv_benefits"], group=values),
            Column("surplus", _SURPLUS, "[assets]+[premiums]-[benefits]"),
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

    def score(key: str, label: Text, template: str, format: str = PERCENT, **options: Any) -> Column:
        return Column(key, label, "0", format, each=over_blocks(template, [steps] * len(rows)), **options)

    purpose = Text("The surplus share of each run.")
    swing = Text("The surplus share furthest from 0, either way.")
    book.sheet(Text("Runs"), labelled(purpose, result)).table(
        "run",
        [
            Column("strategy", words.STRATEGY, [words.STRATEGIES[name] for name in rows["strategy"]]),
            Column("start", words.START, rows["start"], DATE),
            score("lowest", Text("Lowest"), "MIN([path.share:{rows}])"),
            score("highest", Text("Highest"), "MAX([path.share:{rows}])"),
            Column("swing", _SWING, "MAX([highest],-[lowest])", PERCENT, note=swing),
            score("final", Text("Final"), "INDEX([path.share:{rows}],ROWS([path.share:{rows}]))"),
            Column("unsigned", Text("Final, unsigned"), "ABS([final])", PERCENT),
            score("missed", _MISSED, "SUM([path.missed:{rows}])", INTEGER),
        ],
    )


def _comparison(book: Book, result: Backtest, contract: ContractTest, runs: int, steps: int) -> None:
    summary, names = contract.summary, [words.STRATEGIES[name] for name in contract.summary["strategy"]]

    def score(key: str, label: Text, template: str, format: str = PERCENT, group: str = "") -> Column:
        each = over_blocks(template, [runs] * len(summary))
        return Column(key, label, "0", format, each=each, expect=summary[key], tolerance=_NOISE, group=group)

    purpose = Text("The surplus under each strategy, as a share of the benefits' value at the start.")
    sheet = book.sheet(Text("Contract"), labelled(purpose, result), stage="results")
    rank = "1+SUMPRODUCT(--(ROUND([median_swing:],rank_decimals)<ROUND([median_swing],rank_decimals)))"
    sheet.table(
        "contract",
        [
            Column("strategy", words.STRATEGY, names),
            Column("rank", words.RANK, rank, INTEGER, expect=summary["rank"]),
            score("median_swing", _SWING, "MEDIAN([run.swing:{rows}])", group=words.MEDIAN),
            score(
                "median_final_deviation",
                Text("Final, unsigned"),
                "MEDIAN([run.unsigned:{rows}])",
                group=words.MEDIAN,
            ),
            score("median_final_surplus", Text("Final"), "MEDIAN([run.final:{rows}])", group=words.MEDIAN),
            score("worst_surplus", Text("Worst"), "MIN([run.lowest:{rows}])"),
            score("missed_dates", _MISSED, "SUM([run.missed:{rows}])", INTEGER),
            Column("dates", Text("Dates"), summary["dates"], INTEGER),
        ],
        freeze=0,
    )
    widest = int(contract.surplus["surplus_share"].abs().argmax()) // steps % runs
    shown = {
        widest: Text("Surplus in the run that swung most"),
        runs - 1: Text("Surplus in the latest run"),
    }
    for run, title in shown.items():
        firsts = [(place * runs + run) * steps for place in range(len(names))]
        plots = [
            Plot("path.share", name, rows=range(first, first + steps), dashed=name == "cash-flow")
            for name, first in zip(names, firsts, strict=True)
        ]
        sheet.chart(labelled(title, result), "line", "path.date", plots)
    if runs > 1:
        plots = [
            Plot("run.final", name, rows=range(place * runs, (place + 1) * runs), dashed=name == "cash-flow")
            for place, name in enumerate(names)
        ]
        title = Text("Final surplus, by starting date")
        sheet.chart(labelled(title, result), "line", "run.start", plots)
