"""`curve`: look at a curve, or build one from bond prices or par rates."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from actuarial.assets.bond import FREQUENCIES
from actuarial.core.arrays import Floats
from actuarial.errors import InputError, suggestion
from actuarial.immunization.measures import rising_terms
from actuarial.rates.construction import USUAL_END, Extension, Recipe, construct
from actuarial.rates.curve import SpotCurve
from actuarial.rates.nelson_siegel import Compounding, FitModel
from actuarial.rates.quotes import Quote, par_quotes, zero_quotes
from actuarial.rates.view import CurveView, MarketQuotes, tabulate
from actuarial.readers.bonds import BondsLike, read_bonds
from actuarial.readers.catalogue import is_bare_name
from actuarial.readers.curves import CurveLike, read_curve
from actuarial.readers.eiopa import is_eiopa
from actuarial.readers.files import locate
from actuarial.readers.flows import valuation_date
from actuarial.readers.scenarios import Moves, read_scenarios
from actuarial.readers.sheet import DETECT, Location, ReadOptions
from actuarial.results import Source
from actuarial.text import Text


def curve(
    source: CurveLike | None = None,
    *,
    bonds: BondsLike | None = None,
    date: dt.date | str | None = None,
    issuer: str | None = None,
    par: Location | None = None,
    frequency: int | None = None,
    country: str | None = None,
    va: bool = False,
    fit: FitModel | None = None,
    fit_compounding: Compounding | None = None,
    extrapolate: Extension | None = None,
    last_liquid: float | None = None,
    ufr: float | None = None,
    alpha: float | None = None,
    convergence: float | None = None,
    spread: float = 0.0,
    shift: Moves | None = None,
    to: float | None = None,
    terms: Sequence[float] | None = None,
    reading: ReadOptions = DETECT,
) -> CurveView:
    """Spot, forward and discount views of `source`, of `bonds` priced on `date`, or of `par` rates.

    Quotes are bootstrapped unless a `fit` is asked for. The curve goes beyond them only with `extrapolate`.
    `issuer` keeps one issuer's bonds.
    `country` and `va` choose from EIOPA's workbook. The table runs `to` a term, or holds just `terms`.
    """
    _check_inputs(source, bonds, date, issuer, par, frequency, country, va)
    if terms is not None and to is not None:
        raise InputError("--terms and --to each set the table's terms. Give one of them.")
    chosen = None if terms is None else np.array(rising_terms(terms, "--terms"))
    end = to if chosen is None else float(chosen[-1])
    recipe = Recipe(fit, fit_compounding, extrapolate, last_liquid, ufr, alpha, convergence, spread, end)
    if bonds is not None:
        market = _bond_market(bonds, date, issuer, reading)
    elif par is not None:
        market = _par_market(par, 1 if frequency is None else frequency, reading)
    else:
        market = _spot_market(f"{source}#{country}{'+VA' * va}" if country else source, end, reading)

    built = construct(market.quotes, recipe, market.name)
    grid = built.terms if chosen is None else chosen
    shifts, shift_source = _shifts(shift, grid, reading)
    return tabulate(market, recipe, built, grid, shifts, shift_source)


def _check_inputs(
    source: object,
    bonds: object,
    date: object,
    issuer: object,
    par: object,
    frequency: object,
    country: str | None,
    va: bool,
) -> None:
    if sum(given is not None for given in (source, bonds, par)) != 1:
        raise InputError(
            "Give one of: a curve (such as es-2004, a file or a rate), --bonds FILE, or --par FILE."
        )
    for wrong, message in (
        (bonds is not None and not date, "--bonds needs the --date of the prices, such as 2025-12-31."),
        (
            date is not None and bonds is None,
            "--date has an effect only with a bonds file, given as --bonds.",
        ),
        (issuer is not None and bonds is None, "--issuer has an effect only with --bonds."),
        (frequency is not None and par is None, "--frequency has an effect only with --par."),
        (va and not country, "--va needs the --country of EIOPA's workbook."),
        (
            country is not None and not (country and _is_eiopa_workbook(source)),
            "--country needs a name, and EIOPA's workbook as the curve.",
        ),
    ):
        if wrong:
            raise InputError(message)


def _is_eiopa_workbook(source: object) -> bool:
    if not isinstance(source, str | Path) or is_bare_name(source, None):
        return False
    path, part = locate(source)
    return part is None and is_eiopa(path)


def _spot_market(source: Any, end: float | None, reading: ReadOptions) -> MarketQuotes:
    given = read_curve(source, reading=reading)
    last = given.last_term if math.isfinite(given.last_term) else end or USUAL_END
    terms = np.append(np.arange(1.0, math.ceil(last)), last)
    if isinstance(given, SpotCurve):
        terms = np.union1d(given.terms, terms[terms > given.terms[-1]])
    return MarketQuotes("spot", given.name, zero_quotes(given, terms), given.source)


def _par_market(location: Location, frequency: int, reading: ReadOptions) -> MarketQuotes:
    if frequency not in FREQUENCIES:
        raise InputError(
            "--frequency {frequency} is not 1, 2, 3, 4, 6 or 12 coupons a year.", frequency=frequency
        )
    table = read_curve(location, reading=reading)
    if not isinstance(table, SpotCurve):
        raise InputError(
            "--par {name} has no terms. Give a file with the columns term and rate.", name=table.name
        )
    return MarketQuotes("par", table.name, par_quotes(table.terms, table.rates, frequency), table.source)


def _bond_market(
    location: BondsLike, date: dt.date | str | None, issuer: str | None, reading: ReadOptions
) -> MarketQuotes:
    day = valuation_date(date)
    assert day is not None
    found = read_bonds(location, date=day, reading=reading)
    name = found.source.name if found.source else "bonds"
    chosen = [bond for bond in found.bonds if issuer is None or bond.issuer.casefold() == issuer.casefold()]
    if not chosen:
        hint = suggestion(issuer or "", (bond.issuer for bond in found.bonds))
        raise InputError(
            "{name} has no bond of the issuer '{issuer}'. {hint}", name=name, issuer=issuer, hint=hint
        )
    callables = ", ".join(bond.id for bond in chosen if bond.is_callable)
    quotes = [
        Quote(bond.id, flows.times, flows.amounts, bond.dirty_price(day))
        for bond in chosen
        if not bond.is_callable and (flows := bond.flows(day))
    ]
    if not quotes:
        raise InputError(
            "{name}: every bond is callable, so none has certain flows. Add plain bonds.", name=name
        )
    note = Text(
        "Callable bonds are left out, since their prices include the option: {callables}.",
        callables=callables,
    )
    return MarketQuotes("bonds", name, quotes, found.source, (note,) if callables else ())


def _shifts(shift: Moves | None, terms: Floats, reading: ReadOptions) -> tuple[Floats, Source | None]:
    if shift is None:
        return np.zeros_like(terms), None
    scenarios, source = read_scenarios(shift, reading=reading)
    if len(scenarios) > 1:
        raise InputError(
            "--shift takes one scenario, but the table has {count}. Keep one.", count=len(scenarios)
        )
    return scenarios[0].shift(terms), source
