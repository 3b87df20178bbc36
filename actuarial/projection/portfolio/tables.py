"""What the policies of one product share: legs, and rates by life, taken from the single-policy engine."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.decrements.decrement import Life
from actuarial.errors import InputError
from actuarial.products.basis import Basis
from actuarial.products.own_terms import rated, with_premium_terms
from actuarial.products.product import Product
from actuarial.projection.portfolio.kernel.records import LONGEST, RATES, Records
from actuarial.projection.portfolio.layout import lay_out
from actuarial.projection.transitions import yearly_rates


class RatedLife(NamedTuple):
    """An insured person, and the policy's `mortality_scale`."""

    life: Life
    rating: float = 1.0


class ProductTables:
    """Each is worked out when a chunk first needs it, and kept for the later ones."""

    def __init__(self, product: Product) -> None:
        self.product = product
        pricing = product.pricing
        self.without_lapses = replace(pricing, lapses=()) if pricing.lapses else pricing
        improving = [
            decrement
            for basis in product.bases.values()
            for decrement in basis.decrements.values()
            if any(table.improvement is not None for table in decrement.tables)
        ]
        self.is_generational, self.by_birth = bool(improving), any(each.by_birth for each in improving)
        self.layout = lru_cache(maxsize=16)(partial(lay_out, product))
        self.variant = cache(partial(with_premium_terms, product))
        self.yearly = lru_cache(maxsize=50_000)(self._yearly)

    def rates(self, basis: Basis, lives: Sequence[Sequence[RatedLife]], years: int) -> Records:
        """The `RATES` of these first lives, and of these second lives if there are any."""
        tables = [
            table
            for place, some in enumerate(lives)
            for table in np.stack([self.yearly(basis, place, life)[0][:, :years] for life in some], axis=1)
        ]
        return kernel_rates(tables)

    def exact_rates(self, basis: Basis, place: int, life: Life, years: int) -> Floats:
        """By decrement and year, for the first life (place 0) or the second. A year that a table lacks is refused."""
        if self.product.lives == "single":
            return np.array(yearly_rates(self.product, basis, (life,), years))
        return (basis.second_death or basis.death if place else basis.death).rates(life, years)[None]

    def _yearly(self, basis: Basis, place: int, insured: RatedLife) -> tuple[Floats, int]:
        """The life's rates, padded with zeros, and the years that the tables reach."""
        rates = partial(self.exact_rates, rated(basis, insured.rating), place, insured.life)
        try:
            return rates(LONGEST), LONGEST
        except InputError:
            reach = bisect_left(range(1, LONGEST), True, key=lambda years: bool(refusal(rates, years)))
        rows = 1 if self.product.lives != "single" else 1 + len(self.product.states)
        padded = np.zeros((rows, LONGEST))
        if reach:
            padded[:, :reach] = rates(reach)
        return padded, reach


def kernel_rates(yearly: Sequence[Floats]) -> Records:
    """Tables of yearly rates by life and policy year, as `RATES` by decrement and life."""
    rates = np.zeros((len(yearly), max(map(len, yearly))), RATES)
    for records, table in zip(rates, yearly, strict=True):
        lives, years = table.shape
        records["yearly"][:lives, :years] = table
        with np.errstate(divide="ignore"):
            records["monthly"][:lives, :years] = -np.expm1(np.log1p(-table) / 12)
    return rates


def refusal(check: Callable[..., object], *arguments: object) -> str:
    """Why the engine refuses these arguments; empty if it does not."""
    try:
        check(*arguments)
    except InputError as error:
        return error.message
    return ""
