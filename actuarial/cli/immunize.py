"""`actuarial immunize`."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from actuarial.cli import legal
from actuarial.cli.options import Extrapolate, FlowsOutput, Json, Lang, Output, finish
from actuarial.cli.reading import reading_flags
from actuarial.cli.terminal import complain, number, say, say_table
from actuarial.errors import InputError
from actuarial.readers.options import DETECT, ReadOptions

if TYPE_CHECKING:
    from actuarial.immunization.selection import Immunization

_MOST_ROWS, _MOST_FAILURES = 25, 8


def _help(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar)


@reading_flags("date_order", "percent")
def command(
    liabilities: Annotated[
        str, typer.Argument(metavar="FLOWS", help="A flows file: liabilities and any premiums.")
    ],
    bonds: Annotated[str, _help("The bonds on offer: id, coupon, maturity, price.")],
    curve: Annotated[str, _help("A curve's name, a file or a flat rate.")],
    date: Annotated[str | None, _help("The valuation date, as 2025-12-31.")] = None,
    strategy: Annotated[
        Literal["cash-flow", "duration", "horizon", "dynamic", "key-rate", "min-ria"] | None,
        _help("How the bonds must match."),
    ] = None,
    reinvest: Annotated[str | None, _help("The rate, or curve, that spare cash earns. [default: 0]")] = None,
    horizon: Annotated[
        float | None,
        _help("Years of matched flows, for horizon and dynamic. [default: 5, or half a shorter run]"),
    ] = None,
    period: Annotated[int | None, _help("dynamic: match over so many months, not on each date.")] = None,
    key_terms: Annotated[str | None, _help("Years, as 1,5,10: for key-rate, or the legal test.")] = None,
    duration_band: Annotated[float | None, _help("How far apart durations may be, in years.")] = None,
    surplus: Annotated[float | None, _help("The surplus to hold over the payments' value.")] = None,
    protect: Annotated[Literal["ratio", "amount"], _help("What is protected of a surplus.")] = "ratio",
    budget: Annotated[float | None, _help("The most new money to spend, with dealing costs.")] = None,
    required_yield: Annotated[float | None, _help("The least yield on cost, as a decimal.")] = None,
    max_ria: Annotated[float | None, _help("A cap on RIA, in years.")] = None,
    segment_ria: Annotated[
        list[str] | None, _help("Caps on RIA by segment, as 5=0.1,10=0.25.", "END=CAP")
    ] = None,
    min_share: Annotated[
        list[str] | None, _help("A least share, as class:government=0.5. May be repeated.", "GROUP=SHARE")
    ] = None,
    max_share: Annotated[
        list[str] | None,
        _help("A greatest share: bond=0.1, issuer=0.2, rating:BBB=0.1, maturity:30-=0.2.", "GROUP=SHARE"),
    ] = None,
    lot: Annotated[
        float | None, _help("Deal in lots of this nominal, where the bonds file gives none.")
    ] = None,
    holdings: Annotated[str | None, _help("The bonds already held: id, nominal.")] = None,
    dealing_cost: Annotated[float, _help("The cost of a purchase or sale, as a share of its value.")] = 0.0,
    rules: Annotated[str | None, _help("Pass a legal test of 2007, 1998 or review-2013.")] = None,
    test: legal.Test = None,
    mid_month: legal.MidMonth = False,
    interpret: legal.Interpret = None,
    ria_months: legal.RiaMonths = None,
    min_surplus: legal.MinSurplus = None,
    matched_years: legal.MatchedYears = None,
    spain_rating: legal.SpainRating = None,
    extrapolate: Extrapolate = None,
    output: Output = None,
    flows: FlowsOutput = None,
    lang: Lang = "en",
    as_json: Json = False,
    reading: ReadOptions = DETECT,
) -> None:
    """Build the bond portfolio that immunizes a set of flows.

    Exits 1, with the nearest portfolio, if none is feasible.
    """
    from actuarial.api.immunize import immunize

    caps = [part for word in segment_ria or () for part in word.split(",")]
    result = immunize(
        liabilities,
        bonds=bonds,
        curve=curve,
        date=date,
        strategy=strategy,
        reinvest=reinvest,
        horizon=horizon,
        period=period,
        key_terms=None if key_terms is None else key_terms.split(","),
        duration_band=duration_band,
        surplus=surplus,
        protect=protect,
        budget=budget,
        required_yield=required_yield,
        max_ria=max_ria,
        segment_ria=_pairs("--segment-ria", caps, float, "5=0.25"),
        min_share=_pairs("--min-share", min_share, str.strip, "rating:AAA=0.2"),
        max_share=_pairs("--max-share", max_share, str.strip, "issuer=0.2"),
        lot=lot,
        holdings=holdings,
        dealing_cost=dealing_cost,
        rules=rules,
        test=test,
        mid_month=mid_month,
        interpret=legal.interpretations(interpret),
        ria_months=ria_months,
        min_surplus=min_surplus,
        matched_years=matched_years,
        spain_rating=spain_rating,
        extrapolate=extrapolate,
        reading=reading,
    )
    finish(result, _summarize, output=output, lang=lang, as_json=as_json, flows=flows)
    for failure in result.failures[:_MOST_FAILURES]:
        complain("not feasible", failure)
    if more := len(result.failures[_MOST_FAILURES:]):
        complain("not feasible", f"... and {more} more; --json and -o FILE.xlsx have them all.")
    if not result.feasible:
        raise typer.Exit(1)


def _pairs(flag: str, words: list[str] | None, kind: Any, example: str) -> dict[Any, float]:
    pairs = {}
    for word in words or ():
        name, _, figure = word.rpartition("=")
        try:
            key, value = kind(name), float(figure)
        except ValueError:
            name = ""
        if not name.strip():
            raise InputError(f"{flag} '{word}' is not understood. Write such as {example}.")
        if key in pairs:
            raise InputError(f"{flag} gives '{name}' twice. Keep one.")
        pairs[key] = value
    return pairs


def _summarize(result: Immunization) -> None:
    figures, mandate = result.figures, result.problem.mandate
    aim = " and ".join(filter(None, (mandate.strategy and f"strategy {mandate.strategy}", result.legal_test)))
    if result.feasible:
        say(f"Portfolio for {aim}, at {result.date}. Every condition was rechecked from its flows.")
    else:
        say(f"No portfolio is feasible for {aim}. This is the NEAREST portfolio, with the risk that remains.")
    say()
    _say_bonds(result)
    say()
    legs = {"liabilities": "Liabilities", "bonds": "Bonds"}
    if len(result.flows.premiums):
        legs["assets"] = "With premiums"
    rows = (
        ("pv", "Present value", ",.2f"),
        ("duration", "Modified duration", ".4f"),
        ("convexity", "Convexity", ".4f"),
    )
    targets = {"pv": math.nan, **{key: figures[f"target_{key}"] for key in ("duration", "convexity")}}
    say_table(
        ("", *legs.values(), "Bonds' target"),
        (
            (label, *(number(figures[f"{key}_{leg}"], spec) for leg in legs), number(targets[key], spec))
            for key, label, spec in rows
        ),
    )
    say()
    say(
        f"Cost {number(result.cost)}, yield {number(figures['yield'], '.3%')}, "
        f"RIA {number(figures['ria'], '.4f')} years."
    )
    if mandate.matched_years:
        say(f"The horizon for matching flows is {mandate.matched_years:g} years.")
    if mandate.held is not None or mandate.dealing_cost:
        say(
            f"Dealing costs {number(figures['dealing_costs'])}; new money needed {number(figures['outlay'])}."
        )
    if abs(figures["surplus"]) >= 0.005:
        protected = result.feasible and mandate.fixes_value
        what = f"; its {mandate.protect} is protected" if protected else f"; RIA is for its {mandate.protect}"
        say(
            f"Surplus {number(figures['surplus'])} ({number(figures['surplus_ratio'], '.2%')} of the assets){what}."
        )
    worst = result.scenarios.loc[result.scenarios["surplus_change"].idxmin()]
    say(
        f"The worst standard scenario, {worst['scenario'].lower()}, "
        f"changes the surplus by {number(worst['surplus_change'])}."
    )


def _say_bonds(result: Immunization) -> None:
    holdings, trades = result.holdings, result.trades
    tables = [(holdings, {"nominal": "Nominal", "cost": "Cost", "share": "Share"}, "No bonds are held.")]
    if result.problem.mandate.held is not None:
        tables.append(
            (trades, {"held": "Held", "trade": "Buy or sell", "value": "Value"}, "No trade is needed.")
        )
    for place, (table, columns, none) in enumerate(tables):
        if place:
            say()
        if table.empty:
            say(none)
            continue
        largest = table[list(columns)[1]].abs().nlargest(_MOST_ROWS).index.sort_values()
        say_table(
            ("Bond", *columns.values()),
            (
                (row["id"], *(number(row[key], ".1%" if key == "share" else ",.2f") for key in columns))
                for _, row in table.loc[largest].iterrows()
            ),
        )
        if len(table) > _MOST_ROWS:
            say(f"... and {len(table) - _MOST_ROWS} smaller; --json and -o FILE.xlsx have them all.")
