"""The summary of `immunize`."""

from __future__ import annotations

import math

import pandas as pd

import actuarial
from actuarial.cli.terminal import complain, number, say, say_shortened, say_table
from actuarial.core.quantities import QUANTITIES, label
from actuarial.text import Text, filled, joined

_MOST_ROWS, _MOST_FAILURES = 25, 8
_PROTECTED = {"ratio": Text("its ratio is protected"), "amount": Text("its amount is protected")}
_MEASURED = {"ratio": Text("RIA is for its ratio"), "amount": Text("RIA is for its amount")}


def summarize(result: actuarial.Immunization) -> None:
    figures, mandate = result.figures, result.problem.mandate
    strategy = mandate.strategy and Text("strategy {name}", name=mandate.strategy)
    aim = joined(strategy, result.legal_test, by=Text(" and "))
    if result.feasible:
        say(
            Text(
                "Portfolio for {aim}, at {date}. Every condition was rechecked from its flows.",
                aim=aim,
                date=result.date,
            )
        )
    else:
        say(
            Text(
                "No portfolio is feasible for {aim}. This is the NEAREST portfolio, with the risk that remains.",
                aim=aim,
            )
        )
    held = {"nominal": Text("Nominal"), "cost": Text("Cost"), "share": Text("Share")}
    _say_bonds(result.holdings, held, Text("No bonds are held."))
    if mandate.held is not None:
        traded = {"held": Text("Held"), "trade": Text("Buy or sell"), "value": Text("Value")}
        _say_bonds(result.trades, traded, Text("No trade is needed."))
    say()
    _say_match(result)
    say()
    rate, ria = number(figures["yield"], "rate"), number(figures["ria"], "years")
    say(Text("Cost {cost}, yield {rate}, RIA {ria} years.", cost=number(result.cost), rate=rate, ria=ria))
    if mandate.matched_years:
        say(Text("The horizon for matching flows is {years:g} years.", years=mandate.matched_years))
    if mandate.held is not None or mandate.dealing_cost:
        costs, outlay = number(figures["dealing_costs"]), number(figures["outlay"])
        say(Text("Dealing costs {costs}; new money needed {outlay}.", costs=costs, outlay=outlay))
    if abs(figures["surplus"]) >= 0.005:
        say(
            Text(
                "Surplus {surplus} ({share} of the assets); {protection}.",
                surplus=number(figures["surplus"]),
                share=number(figures["surplus_ratio"], spec=".2%"),
                protection=(_PROTECTED if result.feasible and mandate.fixes_value else _MEASURED)[
                    mandate.protect
                ],
            )
        )
    worst = result.scenarios.loc[result.scenarios["surplus_change"].idxmin()]
    change = Text("The worst standard scenario, '{name}', changes the surplus by {change}.")
    say(filled(change, name=worst["scenario"], change=number(worst["surplus_change"])))


def conclude(result: actuarial.Immunization) -> None:
    more = len(result.failures) - _MOST_FAILURES
    rest = (
        [Text("... and {more} more; --json and `-o FILE.xlsx` have them all.", more=more)] if more > 0 else []
    )
    for failure in (*result.failures[:_MOST_FAILURES], *rest):
        complain(Text("not feasible"), failure)


def _say_bonds(table: pd.DataFrame, columns: dict[str, Text], if_empty: Text) -> None:
    say()
    if table.empty:
        say(if_empty)
        return
    largest = table[list(columns)[1]].abs().nlargest(_MOST_ROWS).index.sort_values()
    say_table(
        (Text("Bond"), *columns.values()),
        (
            (row["id"], *(number(row[key], spec=".1%" if key == "share" else None) for key in columns))
            for _, row in table.loc[largest].iterrows()
        ),
    )
    say_shortened(len(table), len(largest))


def _say_match(result: actuarial.Immunization) -> None:
    sides = {"liabilities": Text("Liabilities"), "bonds": Text("Bonds")}
    if len(result.flows.premiums):
        sides["assets"] = Text("With premiums")
    rows = []
    for key in ("pv", "duration", "convexity"):
        figures = [
            *(result.figures[f"{key}_{side}"] for side in sides),
            result.figures.get(f"target_{key}", math.nan),
        ]
        rows.append([label(key), *(number(figure, QUANTITIES[key].unit) for figure in figures)])
    say_table(("", *sides.values(), Text("Bonds' target")), rows)
