"""`curve`: look at a curve, or build one from bond prices or par rates."""

import datetime as dt
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from actuarial.api import parsers
from actuarial.conventions import Compounding, Extension, FitModel
from actuarial.errors import InputError, flag
from actuarial.options import Option, Range, command
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.rates.view import CurveView
    from actuarial.readers.bonds import BondsLike
    from actuarial.readers.curves import CurveLike
    from actuarial.readers.scenarios import Moves
    from actuarial.readers.sheet import Location

_TERM = Range(0.0001, 200)
_RATE = Range(-0.25, 0.25, above=True, below=True)


@command(Text("Show, build, fit or extend an interest curve."), reading=("date_order", "percent"))
def curve(
    source: Annotated[
        "CurveLike | None", Option(Text("A name, a file, EIOPA's workbook or a flat rate."), metavar="CURVE")
    ] = None,
    *,
    bonds: Annotated[
        "BondsLike | None", Option(Text("Build the curve from bond prices."), metavar="FILE")
    ] = None,
    date: Annotated[
        dt.date | str | None,
        Option(Text("The date of the bond prices."), example="2025-12-31", metavar="DATE"),
    ] = None,
    issuer: Annotated[str | None, Option(Text("Use only this issuer's bonds."))] = None,
    par: Annotated[
        "Location | None", Option(Text("Build the curve from par rates: term,rate."), metavar="FILE")
    ] = None,
    frequency: Annotated[
        int | None, Option(Text("The coupons a year of the par rates."), default="1")
    ] = None,
    country: Annotated[str | None, Option(Text("The country in EIOPA's workbook."))] = None,
    va: Annotated[bool, Option(Text("EIOPA's rates with the volatility adjustment."))] = False,
    fit: Annotated[
        FitModel | None, Option(Text("Fit a smooth curve, in place of bootstrapping an exact one."))
    ] = None,
    fit_compounding: Annotated[
        Compounding | None, Option(Text("The compounding of the fitted formula's rates."), default="annual")
    ] = None,
    extrapolate: Annotated[Extension | None, Option(Text("Go beyond the last quote."))] = None,
    last_liquid: Annotated[
        float | None, Option(Text("Extrapolate from this term on."), "years", _TERM)
    ] = None,
    ufr: Annotated[float | None, Option(Text("Smith-Wilson's ultimate forward rate."), "rate", _RATE)] = None,
    alpha: Annotated[
        float | None,
        Option(
            Text("Smith-Wilson's speed of convergence."),
            "ratio",
            Range(0.001, 1),
            default=Text("EIOPA's rule"),
        ),
    ] = None,
    convergence: Annotated[
        float | None, Option(Text("The term by which the forward rate must converge."), "years")
    ] = None,
    spread: Annotated[
        float, Option(Text("Add this to the spot rates, before Smith-Wilson."), "rate", _RATE)
    ] = 0.0,
    shift: Annotated[
        "Moves | None",
        Option(Text("Move the finished curve: in parallel, or by term."), example="1:-0.01,30:0.01"),
    ] = None,
    to: Annotated[
        float | None, Option(Text("The last term."), "years", _TERM, default=Text("150 if extrapolated"))
    ] = None,
    terms: Annotated[
        Sequence[float] | None,
        Option(Text("Give only these terms."), "years", _TERM, parse=parsers.numbers, example="0.5,1,10"),
    ] = None,
    reading: ReadOptions = DETECT,
) -> "CurveView":
    """Spot, forward and discount views of `source`, of `bonds` priced on `date`, or of `par` rates."""
    import numpy as np

    from actuarial.immunization.measures import rising_terms
    from actuarial.rates.construction import Recipe, construct
    from actuarial.rates.view import tabulate
    from actuarial.readers import market_quotes
    from actuarial.readers.scenarios import read_scenarios

    if sum(given is not None for given in (source, bonds, par)) != 1:
        raise InputError("Give one of: a curve (such as es-2004, a file or a rate), --bonds, or --par.")
    for name, given, needs, is_there in (
        ("bonds", bonds, "date", date),
        ("date", date, "bonds", bonds is not None),
        ("issuer", issuer, "bonds", bonds is not None),
        ("frequency", frequency, "par", par is not None),
        ("va", va or None, "country", country),
    ):
        if given is not None and not is_there:
            raise InputError(
                "{option} needs {other}. Give both, or neither.", option=flag(name), other=flag(needs)
            )
    if country is not None and not (country and market_quotes.is_eiopa_workbook(source)):
        raise InputError("--country needs a name, and EIOPA's workbook as the curve.")
    if terms is not None and to is not None:
        raise InputError("--terms and --to each set the table's terms. Give one of them.")
    chosen = None if terms is None else np.array(rising_terms(terms, flag("terms")))
    recipe = Recipe(
        fit=fit,
        fit_compounding=fit_compounding,
        extrapolate=extrapolate,
        last_liquid=last_liquid,
        ufr=ufr,
        alpha=alpha,
        convergence=convergence,
        spread=spread,
        to=to if chosen is None else float(chosen[-1]),
    )
    if bonds is not None:
        market = market_quotes.read_bond_prices(bonds, date, issuer, reading)
    elif par is not None:
        market = market_quotes.read_par_rates(par, 1 if frequency is None else frequency, reading)
    else:
        named = f"{source}#{country}{'+VA' * va}" if country else source
        market = market_quotes.read_spot_rates(named, recipe.to, reading)
    built = construct(market.quotes, recipe, market.name)
    grid = built.terms if chosen is None else chosen
    if shift is None:
        return tabulate(market, recipe, built, grid, np.zeros_like(grid), None)
    moves, moves_source = read_scenarios(shift, reading=reading)
    if len(moves) > 1:
        raise InputError("--shift takes one scenario, but the table has {count}. Keep one.", count=len(moves))
    return tabulate(market, recipe, built, grid, moves[0].shift(grid), moves_source)
