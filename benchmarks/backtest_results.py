"""The tables of docs/backtest.md, from histories that you download yourself.

python benchmarks/backtest_results.py ECB_DAILY ECB_ALL_TERMS EIOPA_MONTHLY

The ECB files are its own downloads, or `date` and a column for each term in continuous percentages.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from typing import Any

import actuarial
from actuarial.backtesting.structures import BENCHMARK, RULES
from actuarial.readers.options import ReadOptions

AS_THE_ECB = {"compounding": "continuous", "reading": ReadOptions(percent=True)}
PRODUCTS = ("savings-55", "endowment", "annuity-temporary")
DEALING_COST = 0.001


def table(headings: list[str], rows: Iterable[list[Any]]) -> None:
    print()
    for row in (headings, ["---"] * len(headings), *rows):
        print("| " + " | ".join(map(str, row)) + " |")


def structures(results: dict[str, Any]) -> None:
    """Median deviations in basis points at each horizon."""
    medians = {
        name: result.summary.set_index(["maturity_bond", "strategy"])["median_deviation"].sort_index(
            kind="stable"
        )
        for name, result in results.items()
    }
    for held, strategies in ((True, RULES | BENCHMARK), (False, RULES)):
        table(
            ["With the maturity bond" if held else "Without it", *results],
            (
                [
                    name,
                    *(
                        " / ".join(f"{1e4 * value:.2f}" for value in column[held, name])
                        for column in medians.values()
                    ),
                ]
                for name in strategies
            ),
        )
    for name, result in results.items():
        windows = result.windows
        worst = (
            windows.query("strategy == 'bullet'").sort_values("deviation").groupby("maturity_bond").tail(1)
        )
        print(
            f"\n{name}: windows {windows.groupby('horizon')['start'].nunique().tolist()}",
            *result.notes,
            sep="\n",
        )
        print(worst[["strategy", "maturity_bond", "start", "end", "deviation"]].to_string(index=False))


def contracts(histories: dict[str, dict[str, Any]], dealing_cost: float) -> None:
    """Median swing and worst surplus in percent, and the share of dates off target."""
    rows = []
    for product in PRODUCTS:
        for name, options in histories.items():
            found = actuarial.backtest(
                **options, product=product, horizons=[1], dealing_cost=dealing_cost
            ).contract
            cells = [
                f"{100 * row.median_swing:.2f} / {100 * row.worst_surplus:.2f} / {row.missed_dates / row.dates:.0%}"
                for row in found.summary.itertuples()
            ]
            rows.append([product, name, f"{found.summary['runs'][0]} of {found.years:g} y", *cells])
    table([f"Dealing cost {dealing_cost:g}", "History", "Runs", *found.summary["strategy"]], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("ecb_daily", "ecb_all_terms", "eiopa_monthly"):
        parser.add_argument(name)
    paths = parser.parse_args()
    histories = {
        "ECB": {"history": paths.ecb_daily, "start": "2004-12-31", **AS_THE_ECB},
        "ECB, all terms": {"history": paths.ecb_all_terms, **AS_THE_ECB},
        "EIOPA": {"history": paths.eiopa_monthly, "series": "no_VA"},
    }
    structures({name: actuarial.backtest(**options) for name, options in histories.items()})
    del histories["ECB, all terms"]  # Its two stretches are too short for whole contracts.
    for dealing_cost in (0.0, DEALING_COST):
        contracts(histories, dealing_cost)


if __name__ == "__main__":
    main()
