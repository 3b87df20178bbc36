"""The curve that prices every quote exactly, found one maturity at a time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.optimize import brentq

from actuarial.core.calendar import SAME_TIME
from actuarial.errors import InputError
from actuarial.rates.curve import SpotCurve
from actuarial.rates.quotes import Quote

SAME_PRICE = 1e-8
"""A quote is repriced when the curve misses it by less than this share of its price."""

_SPOT_RANGE = (-0.95, 0.9999)


def bootstrap(quotes: Sequence[Quote], name: str = "curve") -> SpotCurve:
    """Spot rates at the maturities, such that log-linear discount factors give each quote its price."""
    terms, logs = [0.0], [0.0]
    for quote in distinct_maturities(quotes):
        logs.append(_log_discount_at_maturity(quote, terms, logs))
        terms.append(quote.maturity)
    knots = np.array(terms[1:])
    curve = SpotCurve(knots, np.expm1(-np.array(logs[1:]) / knots), name=name)
    for quote in quotes:
        if abs(quote.value(curve) / quote.price - 1) > SAME_PRICE:
            twin = min(quotes, key=lambda other: (abs(other.maturity - quote.maturity), other is quote))
            raise InputError(
                "{name}: '{first}' and '{second}' mature together but imply different rates, so no curve prices "
                "both. Remove one, keep one --issuer, or fit a smooth curve with `--fit svensson`.",
                name=name,
                first=twin.name,
                second=quote.name,
            )
    return curve


def distinct_maturities(quotes: Sequence[Quote]) -> list[Quote]:
    """The first quote of each maturity, shortest first."""
    ordered = sorted(quotes, key=lambda quote: quote.maturity)
    steps = np.diff([quote.maturity for quote in ordered], prepend=-np.inf)
    return [quote for quote, step in zip(ordered, steps, strict=True) if step > SAME_TIME]


def _log_discount_at_maturity(quote: Quote, terms: list[float], logs: list[float]) -> float:
    def excess(log: float) -> float:
        discounts = np.exp(np.interp(quote.times, [*terms, quote.maturity], [*logs, log]))
        return float(quote.amounts @ discounts) - quote.price

    highest, lowest = (-quote.maturity * np.log1p(rate) for rate in _SPOT_RANGE)
    if not excess(lowest) < 0 < excess(highest):
        raise InputError(
            "'{name}': given the shorter quotes, no spot rate at {maturity:g} years gives its price of "
            "{price:g}. Check it against its neighbours, or use `--fit svensson`.",
            name=quote.name,
            maturity=quote.maturity,
            price=quote.price,
        )
    return float(brentq(excess, lowest, highest, xtol=1e-16, maxiter=500))
