"""`actuarial curve`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from actuarial.cli.lists import years_list
from actuarial.cli.options import Json, Lang, Output, finish
from actuarial.cli.reading import reading_flags
from actuarial.cli.terminal import number, say, say_table
from actuarial.readers.options import DETECT, ReadOptions

if TYPE_CHECKING:
    from actuarial.rates.view import CurveView

_MOST_ROWS = 30
_LANDMARKS = (1, 2, 3, 4, 5, 7, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 120)
_QUOTED = {"spot": "spot rates", "par": "par rates", "bonds": "bond prices"}


@reading_flags("date_order", "percent")
def command(
    source: Annotated[
        str | None, typer.Argument(metavar="[CURVE]", help="A name, a file, EIOPA's workbook or a flat rate.")
    ] = None,
    bonds: Annotated[
        str | None, typer.Option(metavar="FILE", help="Build the curve from bond prices.")
    ] = None,
    date: Annotated[str | None, typer.Option(help="The date of the bond prices, as 2025-12-31.")] = None,
    issuer: Annotated[str | None, typer.Option(help="Use only this issuer's bonds.")] = None,
    par: Annotated[
        str | None, typer.Option(metavar="FILE", help="Build it from par rates: term,rate.")
    ] = None,
    frequency: Annotated[
        int | None, typer.Option(help="Coupons a year of the par rates. [default: 1]")
    ] = None,
    country: Annotated[str | None, typer.Option(help="The country in EIOPA's workbook.")] = None,
    va: Annotated[bool, typer.Option("--va", help="EIOPA's rates with the volatility adjustment.")] = False,
    fit: Annotated[
        Literal["nelson-siegel", "svensson"] | None,
        typer.Option(help="Fit a smooth curve, not an exact one."),
    ] = None,
    fit_compounding: Annotated[
        Literal["annual", "continuous"] | None, typer.Option(help="What the formula gives. [default: annual]")
    ] = None,
    extrapolate: Annotated[
        Literal["flat-forward", "smith-wilson", "fit"] | None, typer.Option(help="Go beyond the last quote.")
    ] = None,
    last_liquid: Annotated[float | None, typer.Option(help="Extrapolate from this term on.")] = None,
    ufr: Annotated[float | None, typer.Option(help="Smith-Wilson's ultimate forward rate, as 0.033.")] = None,
    alpha: Annotated[float | None, typer.Option(help="Smith-Wilson's speed. [default: EIOPA's rule]")] = None,
    convergence: Annotated[float | None, typer.Option(help="The term by which alpha must converge.")] = None,
    spread: Annotated[float, typer.Option(help="Add this to the spot rates, before Smith-Wilson.")] = 0.0,
    shift: Annotated[
        str | None, typer.Option(help="Move the finished curve: 0.01, or 1:-0.01,30:0.01.")
    ] = None,
    to: Annotated[float | None, typer.Option(help="The last term. [default: 150 if extrapolated]")] = None,
    terms: Annotated[str | None, typer.Option(help="Give only these terms, as 0.5,1,10.")] = None,
    output: Output = None,
    lang: Lang = "en",
    as_json: Json = False,
    reading: ReadOptions = DETECT,
) -> None:
    """Show, build, fit or extend an interest curve."""
    from actuarial.api.curve import curve

    result = curve(
        source,
        bonds=bonds,
        date=date,
        issuer=issuer,
        par=par,
        frequency=frequency,
        country=country,
        va=va,
        fit=fit,
        fit_compounding=fit_compounding,
        extrapolate=extrapolate,
        last_liquid=last_liquid,
        ufr=ufr,
        alpha=alpha,
        convergence=convergence,
        spread=spread,
        shift=shift,
        to=to,
        terms=years_list("--terms", terms),
        reading=reading,
    )
    finish(result, _summarize, output=output, lang=lang, as_json=as_json)


def _summarize(result: CurveView) -> None:
    recipe, points = result.recipe, result.points
    steps = [
        f"{len(result.construction.quotes)} {_QUOTED[result.quoted_as]}",
        recipe.fit and f"{recipe.fit} fit",
        recipe.extrapolate and f"{recipe.extrapolate} extrapolation",
        recipe.spread and f"spread of {recipe.spread:.3%}",
        result.shifts.any() and "shifted",
    ]
    say(f"{result.curve.name}: {', '.join(step for step in steps if isinstance(step, str))}")
    if result.parameters:
        say("  ".join(f"{name} {value:.6g}" for name, value in result.parameters.items()))
    if len(result.quotes):
        say(
            f"Yield errors: {1e4 * result.rmse:.2f} bp root mean square, {1e4 * result.max_error:.2f} bp at most"
        )
    terms = points["term"].tolist()
    if len(terms) > _MOST_ROWS:
        terms = [term for term in terms[:-1] if term in _LANDMARKS] + terms[-1:]
    forwards = result.curve.forward([0.0, *terms[:-1]], terms)
    rows = zip(terms, result.curve.spot(terms), forwards, result.curve.discount(terms), strict=True)
    say()
    say_table(
        ("Term", "Spot", "Forward from the row above", "Discount"),
        (
            (f"{t:.5g}", number(spot, ".3%"), number(forward, ".3%"), number(v, ".6f"))
            for t, spot, forward, v in rows
        ),
        left=0,
    )
    if len(terms) < len(points):
        say(f"-o FILE or --json gives all {len(points)} terms.")
