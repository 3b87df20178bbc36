"""Market quotes: the priced flows that a curve is built from, and how closely a curve prices them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from actuarial.core.arrays import Floats, frozen
from actuarial.core.calendar import SAME_TIME
from actuarial.core.yields import internal_rate
from actuarial.errors import InputError
from actuarial.rates.curve import Curve

FACE = 100.0


@dataclass(frozen=True, eq=False)
class Quote:
    """Receipts at rising times, in years, and their full (dirty) price today."""

    name: str
    times: Floats
    amounts: Floats
    price: float

    def __post_init__(self) -> None:
        times, amounts = frozen(self.times), frozen(self.amounts)
        if not (times.size and times[0] > 0 and amounts[-1] > 0 and 0 < self.price < math.inf):
            raise InputError(
                "{name}: a quote needs a price above 0 and a final receipt after today.", name=self.name
            )
        object.__setattr__(self, "times", times)
        object.__setattr__(self, "amounts", amounts)

    @property
    def maturity(self) -> float:
        """The time of the last receipt."""
        return float(self.times[-1])

    def value(self, curve: Curve) -> float:
        """The price that the curve gives it."""
        return float(self.amounts @ curve.discount(self.times))

    def yield_at(self, price: float) -> float:
        """The annual effective rate y at which sum F (1 + y)^-t is that price."""
        rate = internal_rate(self.times, self.amounts, price, between=(-0.6, 1.0))
        if math.isnan(rate):
            raise InputError(
                "{name}: a price of {price:g} means a yield outside -60% to 100%. "
                "Check the price (per 100 nominal), the coupon and the maturity.",
                name=self.name,
                price=price,
            )
        return rate


def zero_quotes(curve: Curve, terms: ArrayLike) -> list[Quote]:
    """A zero-coupon bond for each term, priced on the curve."""
    times = np.asarray(terms, dtype=np.float64)
    return [
        Quote(f"{time:g}", np.array([time]), np.array([FACE]), FACE * discount)
        for time, discount in zip(times.tolist(), curve.discount(times).tolist(), strict=True)
    ]


def par_quotes(terms: Floats, rates: Floats, frequency: int = 1) -> list[Quote]:
    """A bond priced at 100 for each par rate, paying rate / frequency.

    Coupons run back from the term. A short first period pays in proportion to its length.
    """
    quotes = []
    for term, rate in zip(terms.tolist(), rates.tolist(), strict=True):
        count = max(math.ceil((term - SAME_TIME) * frequency), 1)
        times = term - np.arange(count)[::-1] / frequency
        amounts = FACE * rate * np.diff(times, prepend=0.0)
        amounts[-1] += FACE
        quotes.append(Quote(f"{term:g}", times, amounts, FACE))
    return quotes
