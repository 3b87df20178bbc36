"""`actuarial backtest`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from actuarial.cli.lists import years_list
from actuarial.cli.options import Extrapolate, Json, Lang, Output, finish
from actuarial.cli.reading import reading_flags
from actuarial.cli.terminal import number, progress, say, say_table
from actuarial.readers.options import DETECT, ReadOptions

if TYPE_CHECKING:
    from actuarial.backtesting.result import Backtest, ContractTest

BASIS_POINTS = 10_000


@reading_flags("date_order", "percent")
def command(
    history: Annotated[
        str, typer.Argument(help="A file of curves by date, an ECB download, or the word simulated.")
    ],
    horizons: Annotated[str, typer.Option(help="Horizons, in whole years.")] = "1,2,3",
    start: Annotated[
        str | None, typer.Option(help="The first window's date. [default: the first curve's]")
    ] = None,
    bonds: Annotated[
        str | None, typer.Option(help="The bonds on offer. [default: a generated market]")
    ] = None,
    dealing_cost: Annotated[float, typer.Option(help="Share of each amount bought or sold, as 0.001.")] = 0.0,
    product: Annotated[str | None, typer.Option(help="Also run this product's sample policy.")] = None,
    liabilities: Annotated[str | None, typer.Option(help="Or the contract in this flows file.")] = None,
    date: Annotated[str | None, typer.Option(help="The valuation date of flows given by date.")] = None,
    compounding: Annotated[
        Literal["annual", "continuous"] | None, typer.Option(help="Of the history's rates. [default: annual]")
    ] = None,
    series: Annotated[str | None, typer.Option(help="One of a file's curves, as with_VA or G_N_A.")] = None,
    trust_units: Annotated[
        bool, typer.Option("--trust-units", help="Accept rates that look a hundred times too large or small.")
    ] = False,
    max_gap: Annotated[int | None, typer.Option(help="The most days between two curves of a window.")] = None,
    extrapolate: Extrapolate = None,
    seed: Annotated[int | None, typer.Option(help="Seed of the simulated history. [default: 1]")] = None,
    years: Annotated[int | None, typer.Option(help="Length of the simulated history. [default: 20]")] = None,
    output: Output = None,
    lang: Lang = "en",
    as_json: Json = False,
    reading: ReadOptions = DETECT,
) -> None:
    """Compare immunization strategies over past curves."""
    from actuarial.api.backtest import backtest

    with progress("Back-testing") as report:
        result = backtest(
            history,
            horizons=years_list("--horizons", horizons) or (),
            start=start,
            bonds=bonds,
            dealing_cost=dealing_cost,
            product=product,
            liabilities=liabilities,
            date=date,
            compounding=compounding,
            series=series,
            trust_units=trust_units,
            max_gap=max_gap,
            extrapolate=extrapolate,
            seed=seed,
            years=years,
            reading=reading,
            progress=report,
        )
    finish(result, _summarize, output=output, lang=lang, as_json=as_json)


def _summarize(result: Backtest) -> None:
    history, summary = result.history, result.summary
    say(f"{history.name}: {len(history.dates):,} curves from {history.dates[0]} to {history.dates[-1]}")
    say(
        f"Bonds: {result.bonds or 'a generated market'}, priced on each day's curve. "
        f"Dealing cost: {result.dealing_cost:.3%}."
    )
    say()
    say("Median deviation from the promised return, in basis points a year (rank)")
    windows = result.windows.groupby("horizon")["start"].nunique()
    cells = {
        (row.strategy, row.maturity_bond, row.horizon): f"{BASIS_POINTS * row.median_deviation:,.2f} "
        + f"({row.rank})".rjust(4)
        + ("*" if row.infeasible_windows else " ")
        for row in summary.itertuples()
    }
    order = (
        summary.groupby(["strategy", "maturity_bond"], sort=False)["rank"].mean().sort_values(kind="stable")
    )
    say_table(
        [
            "Strategy",
            "Maturity bond",
            *(f"{horizon}y, {count} windows" for horizon, count in windows.items()),
        ],
        (
            [
                strategy,
                "with" if held else "without",
                *(cells.get((strategy, held, h), "- ") for h in windows.index),
            ]
            for strategy, held in order.index
        ),
        left=2,
    )
    if summary["infeasible_windows"].any():
        say("* At some dates the rule could not be met, and the nearest portfolio was held.")
    if result.contract:
        _summarize_contract(result.contract)


def _summarize_contract(contract: ContractTest) -> None:
    summary = contract.summary.sort_values("rank", kind="stable")
    say()
    say(f"{contract.name}. Runs: {summary['runs'].max()}, of {contract.years:g} years each")
    say("Surplus, as a share of the benefits' value at the start")
    shares = ("median_swing", "median_final_deviation", "worst_surplus")
    say_table(
        ["Strategy", "Rank", "Median swing", "Median final, unsigned", "Worst", "Dates off target"],
        (
            [
                row["strategy"],
                row["rank"],
                *(number(row[name], ".3%") for name in shares),
                f"{row['missed_dates']} of {row['dates']}",
            ]
            for row in summary.to_dict("records")
        ),
    )
