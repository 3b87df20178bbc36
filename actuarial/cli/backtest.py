"""The summary of `backtest`."""

from __future__ import annotations

from typing import Any

import actuarial
from actuarial.backtesting.result import STRATEGY_LABELS, ContractTest
from actuarial.cli.execution import finish
from actuarial.cli.flags import Outputs
from actuarial.cli.terminal import number, progress, say, say_table
from actuarial.text import Text, filled

BASIS_POINTS = 10_000


def execute(arguments: dict[str, Any], outputs: Outputs) -> None:
    with progress(Text("Back-testing")) as report:
        result = actuarial.backtest(**arguments, progress=report)
    finish(result, outputs, summarize)


def summarize(result: actuarial.Backtest) -> None:
    name, dates, summary = result.history.name, result.history.dates, result.summary
    say(
        Text(
            "{name}: {count:,} curves from {first} to {last}",
            name=name,
            count=len(dates),
            first=dates[0],
            last=dates[-1],
        )
    )
    market = Text("Bonds: {bonds}, priced on each day's curve. Dealing cost: {cost:.3%}.")
    say(filled(market, bonds=result.bonds or Text("a generated market"), cost=result.dealing_cost))
    say()
    say(Text("Median deviation from the promised return, in basis points a year (rank)"))
    windows = result.windows.groupby("horizon")["start"].nunique()
    cells = {
        (row.strategy, row.maturity_bond, row.horizon): filled(
            "{:,.2f} {:>4}{}",
            BASIS_POINTS * row.median_deviation,
            f"({row.rank})",
            "*" if row.infeasible_windows else " ",
        )
        for row in summary.itertuples()
    }
    order = (
        summary.groupby(["strategy", "maturity_bond"], sort=False)["rank"].mean().sort_values(kind="stable")
    )
    horizons = (
        Text("{years}y, {count} windows", years=years, count=count) for years, count in windows.items()
    )
    say_table(
        [Text("Strategy"), Text("Maturity bond"), *horizons],
        (
            [
                STRATEGY_LABELS[strategy],
                Text("with") if held else Text("without"),
                *(cells.get((strategy, held, h), "- ") for h in windows.index),
            ]
            for strategy, held in order.index
        ),
        left=2,
    )
    if summary["infeasible_windows"].any():
        say(Text("* At some dates the rule could not be met, and the nearest portfolio was held."))
    if result.contract:
        _say_contract(result.contract)


def _say_contract(contract: ContractTest) -> None:
    summary = contract.summary.sort_values("rank", kind="stable")
    say()
    say(
        Text(
            "{name}. Runs: {runs}, of {years:g} years each",
            name=contract.name,
            runs=summary["runs"].max(),
            years=contract.years,
        )
    )
    say(Text("Surplus, as a share of the benefits' value at the start"))
    shares = {
        "median_swing": Text("Median swing"),
        "median_final_deviation": Text("Median final, unsigned"),
        "worst_surplus": Text("Worst"),
    }
    say_table(
        [Text("Strategy"), Text("Rank"), *shares.values(), Text("Dates off target")],
        (
            [
                STRATEGY_LABELS[row["strategy"]],
                row["rank"],
                *(number(row[name], "rate") for name in shares),
                Text("{some} of {all}", some=row["missed_dates"], all=row["dates"]),
            ]
            for row in summary.to_dict("records")
        ),
    )
