"""`actuarial risk`."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from actuarial.cli.lists import years_list
from actuarial.cli.options import Extrapolate, Json, Lang, Output, finish
from actuarial.cli.reading import reading_flags
from actuarial.cli.terminal import number, say, say_table
from actuarial.errors import InputError
from actuarial.readers.options import DETECT, ReadOptions

if TYPE_CHECKING:
    from actuarial.immunization.risk import Risk

_ROWS = (
    ("pv", "Present value", ",.2f"),
    ("macaulay_duration", "Macaulay duration", ".4f"),
    ("fisher_weil_duration", "Fisher-Weil duration", ".4f"),
    ("duration", "Modified duration", ".4f"),
    ("money_duration", "Money duration", ",.2f"),
    ("convexity", "Convexity", ".4f"),
)
_PROTECTED = {"redington": "No surplus (Redington)", "ratio": "Surplus ratio", "amount": "Surplus amount"}
_CAUSES = {
    "conditions": "the conditions are not met",
    "unmatched-flow": "the first unmatched flow",
    "duration-drift": "the durations drift apart",
}


@reading_flags("date_order", "percent")
def command(
    flows: Annotated[str, typer.Argument(help="time or date, liabilities, and any premiums and assets.")],
    curve: Annotated[str, typer.Option(help="A curve's name, a file or a flat rate.")],
    date: Annotated[str | None, typer.Option(help="The valuation date, as 2025-12-31.")] = None,
    protect: Annotated[
        Literal["ratio", "amount"] | None, typer.Option(help="What RIA protects of a surplus.")
    ] = None,
    horizon: Annotated[
        float | None, typer.Option(help="Centre of M-squared, in years. [default: the liabilities' duration]")
    ] = None,
    key_terms: Annotated[str | None, typer.Option(help="Terms of the key rates, as 1,5,10.")] = None,
    segments: Annotated[str | None, typer.Option(help="Ends of the RIA segments, as 5,10,20.")] = None,
    shock: Annotated[float, typer.Option(help="Size of the standard scenarios and the loss bounds.")] = 0.01,
    twist: Annotated[
        float, typer.Option(help="Steepest move of forward rates, a year, in the bounds.")
    ] = 0.001,
    scenario: Annotated[
        list[str] | None,
        typer.Option(help="Your own: 0.02, Name=1:-0.01,30:0.01, or a file. May be repeated."),
    ] = None,
    after: Annotated[
        list[str] | None, typer.Option(metavar="YEARS=CURVE", help="Age onto a later curve. May be repeated.")
    ] = None,
    floor: Annotated[
        float | None, typer.Option(help="Guaranteed share of the liabilities. [default: 1]")
    ] = None,
    floor_rate: Annotated[
        float | None, typer.Option(help="Or a guaranteed return until the horizon.")
    ] = None,
    ria_months: Annotated[float, typer.Option(help="The most RIA that is accepted, in months.")] = 4.0,
    period: Annotated[
        int | None, typer.Option(help="Match flows over so many months, not on each date.")
    ] = None,
    tolerance: Annotated[float, typer.Option(help="Relative difference that still counts as equal.")] = 1e-4,
    extrapolate: Extrapolate = None,
    output: Output = None,
    lang: Lang = "en",
    as_json: Json = False,
    reading: ReadOptions = DETECT,
) -> None:
    """Measure durations, immunization risk and scenarios."""
    from actuarial.api.risk import risk

    result = risk(
        flows,
        curve=curve,
        date=date,
        protect=protect,
        horizon=horizon,
        key_terms=years_list("--key-terms", key_terms),
        segments=years_list("--segments", segments),
        shock=shock,
        twist=twist,
        scenarios=scenario or (),
        after=[_later_curve(word) for word in after or ()],
        floor=floor,
        floor_rate=floor_rate,
        ria_months=ria_months,
        period=period,
        tolerance=tolerance,
        extrapolate=extrapolate,
        reading=reading,
    )
    finish(result, _summarize, output=output, lang=lang, as_json=as_json)


def _later_curve(word: str) -> tuple[float, str]:
    years, _, curve = word.partition("=")
    try:
        if curve:
            return float(years), curve
    except ValueError:
        pass
    raise InputError(f"--after '{word}': give the years and the curve of that day, as in 5=es-2009.")


def _summarize(result: Risk) -> None:
    table, has_premiums = result.measures, len(result.flows.premiums) > 0
    legs = {"liabilities": "Liabilities"}
    if len(result.flows.assets):
        legs["assets"] = "Assets and premiums" if has_premiums else "Assets"
    if has_premiums:
        legs |= {"premiums": "Premiums", "net": "Target for the fund"}
    say_table(
        (f"On {result.curve.name}", *legs.values()),
        ([label, *(number(table[leg][row], spec) for leg in legs)] for row, label, spec in _ROWS),
    )
    if len(result.flows.assets):
        _say_match(result)
    rows = [(row.scenario, row) for row in result.scenarios.itertuples()]
    rows += [(f"After {row.years:g} years, on {row.curve}", row) for row in result.ageing.itertuples()]
    say()
    if not len(result.flows.assets):
        say_table(("Scenario", "Liabilities"), ((name, number(row.pv_liabilities)) for name, row in rows))
        return
    say_table(
        ("Scenario", "Surplus", "Of today's assets"),
        ((name, number(row.surplus), number(row.surplus_share, ".4%")) for name, row in rows),
    )


def _say_match(result: Risk) -> None:
    outlook, cushion, spread = result.dynamic, result.contingent, result.dispersion
    assert result.conditions and outlook and cushion
    say()
    say_table(
        ("Protecting", "Value", "Duration", "Convexity", "RIA, years"),
        (
            (
                _PROTECTED[name],
                *(
                    "met" if part.met else "not met"
                    for part in (found.value, found.duration, found.convexity)
                ),
                number(result.rias[name], ".4f"),
            )
            for name, found in result.conditions.items()
        ),
    )
    say()
    say(
        f"About {spread.horizon:.2f} years, the assets' M-squared is {spread.m_squared_assets:.3f} "
        f"and their M-absolute {spread.m_absolute_assets:.3f}."
    )
    if math.isnan(outlook.rebalance_time):
        say("Every flow is matched, so rebalancing never falls due.")
    else:
        day = result.date_at(outlook.rebalance_time)
        when = f"at {outlook.rebalance_time:.2f} years" if outlook.rebalance_time else "now"
        say(f"Rebalancing falls due {when}{f' ({day})' if day else ''}: {_CAUSES[outlook.rebalance_cause]}.")
    if math.isnan(outlook.first_shortfall_time):
        say("Cash received covers every payment, with no asset sold.")
    else:
        say(f"Cash first runs short at {outlook.first_shortfall_time:.2f} years.")
    moves = [f"{move:+.3%}" for move in (cushion.trigger_up, cushion.trigger_down) if abs(move) > 0]
    used = f"; a parallel move of {' or '.join(moves)} uses it up" if moves else ""
    say(f"The cushion over the floor is {number(cushion.cushion)}{used}.")
