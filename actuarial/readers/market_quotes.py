"""The quotes that a curve is built from: spot rates, par rates or bond prices."""

from __future__ import annotations

import datetime as dt
import math
from pathlib import Path
from typing import Any

import numpy as np

from actuarial.assets.bond import FREQUENCIES
from actuarial.errors import InputError, suggestion
from actuarial.rates.construction import USUAL_END
from actuarial.rates.curve import SpotCurve
from actuarial.rates.quotes import Quote, par_quotes, zero_quotes
from actuarial.rates.view import MarketQuotes
from actuarial.readers.bonds import BondsLike, read_bonds
from actuarial.readers.catalogue import is_bare_name
from actuarial.readers.curves import read_curve
from actuarial.readers.eiopa import is_eiopa
from actuarial.readers.files import locate
from actuarial.readers.flows import valuation_date
from actuarial.readers.sheet import Location, ReadOptions
from actuarial.text import Text


def is_eiopa_workbook(source: object) -> bool:
    """Whether it names EIOPA's workbook, with no country chosen yet."""
    if not isinstance(source, str | Path) or is_bare_name(source, None):
        return False
    path, part = locate(source)
    return part is None and is_eiopa(path)


def read_spot_rates(source: Any, end: float | None, reading: ReadOptions) -> MarketQuotes:
    """A zero-coupon bond for each of the curve's terms; for a curve that has none, for each year to `end`."""
    given = read_curve(source, reading=reading)
    last = given.last_term if math.isfinite(given.last_term) else end or USUAL_END
    terms = np.append(np.arange(1.0, math.ceil(last)), last)
    if isinstance(given, SpotCurve):
        terms = np.union1d(given.terms, terms[terms > given.terms[-1]])
    return MarketQuotes("spot", given.name, zero_quotes(given, terms), given.source)


def read_par_rates(location: Location, frequency: int, reading: ReadOptions) -> MarketQuotes:
    """A bond at par for each row, with so many coupons a year."""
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


def read_bond_prices(
    location: BondsLike, date: dt.date | str | None, issuer: str | None, reading: ReadOptions
) -> MarketQuotes:
    """The bonds with certain flows, of one issuer or of all, at their dirty prices on `date`."""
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
