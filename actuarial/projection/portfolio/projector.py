"""Runs the kernel over one product's policies, on any of its bases."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.decrements.decrement import Life
from actuarial.products.basis import Basis
from actuarial.projection.portfolio.arrays import (
    ACQUISITION,
    ADMINISTRATION,
    BENEFITS,
    FACTOR,
    PREMIUMS,
    VALUES,
    ModelPoints,
    Projected,
    Surrender,
)
from actuarial.projection.portfolio.discounts import discounts
from actuarial.projection.portfolio.policies import combinations, distinct
from actuarial.projection.portfolio.stresses import NO_STRESS, Stress
from actuarial.projection.portfolio.tables import ProductTables
from actuarial.rates.curve import Curve

_LARGE = 2.0**40
"""An amount beside whose premium a fee costs the rate no digits."""


class PolicyPremiums(NamedTuple):
    """As in `projection.premiums`, by policy. The gross premium is NaN where none is enough."""

    inventory: Floats
    zillmer: Floats
    gross: Floats


class Projector:
    """`lives` and `terms` are those that the points to be projected index and have."""

    def __init__(self, tables: ProductTables, lives: list[list[Life]], terms: np.ndarray) -> None:
        self.tables, self._terms = tables, distinct(terms)[0].tolist()
        longest = self._terms[-1]
        self._years = -(-longest // 40) * 40  # Rounded up, so that chunks share their discount tables.
        self._rates = cache(lambda basis, stress: tables.rates(basis, lives, longest, stress))

    def project(
        self,
        points: ModelPoints,
        basis: Basis,
        curve: Curve | None = None,
        stress: Stress = NO_STRESS,
        *,
        with_due: bool = False,
        detail: int = VALUES,
    ) -> Projected:
        """Discounted on `curve` from the valuation, or else on the basis's own interest from issue."""
        from actuarial.projection.portfolio.kernel import project  # numba loads while the file is being read.

        layout = self.tables.layout(basis, self._terms, stress)
        offsets = bool(points.offset.any())
        from_issue = curve is None and (offsets or bool(points.month.any()))
        return project(
            layout,
            self._rates(basis, stress),
            points,
            discounts(curve or basis.interest, self._years, stress.of("rates"), from_issue, offsets),
            surrender=self._surrender() if layout.needs_reserve else None,
            with_due=with_due,
            detail=detail,
        )

    def priced(self, points: ModelPoints) -> ModelPoints:
        """The points with the premiums of the pricing basis, solved from issue."""
        pricing = self.tables.product.pricing
        premiums = self._premiums(points, self.tables.without_lapses)
        points = points._replace(gross_without_lapses=premiums.gross, zillmer_without_lapses=premiums.zillmer)
        if pricing.lapses:
            premiums = self._premiums(points, pricing)
        charged = np.where(np.isnan(points.charged), premiums.gross, points.charged)
        return points._replace(charged=charged, gross=premiums.gross, inventory=premiums.inventory)

    def _premiums(self, points: ModelPoints, basis: Basis) -> PolicyPremiums:
        """As in a rate book, each is a fee plus a rate times the amount, both set by the lives and the term.

        A surrender value that follows the reserve is floored at zero, so its premium is no straight line.
        """
        rows, cell = combinations(points.life, points.second_life, points.term)
        if 2 * len(rows) > len(cell) or self.tables.layout(basis, self._terms, NO_STRESS).needs_reserve:
            return self._solved(points, basis)
        ends = points.take(np.tile(rows, 2))._replace(amount=np.repeat([0.0, _LARGE], len(rows)))
        lines = (premium.reshape(2, -1) for premium in self._solved(ends, basis))
        return PolicyPremiums._make(
            fee[cell] + ((top - fee) / _LARGE)[cell] * points.amount for fee, top in lines
        )

    def _solved(self, points: ModelPoints, basis: Basis) -> PolicyPremiums:
        zero = np.zeros_like(points.month)
        values = self.project(
            points._replace(state=zero, month=zero, offset=zero), basis, with_due=True
        ).values
        annuity, (money, per_premium) = values[PREMIUMS, 1], values[BENEFITS:].sum(axis=0)
        left = annuity - per_premium
        gross = money / np.where(left > 1e-9 * annuity, left, np.nan)
        inventory = in_money(values[BENEFITS] + values[ADMINISTRATION], gross) / annuity
        return PolicyPremiums(inventory, inventory + in_money(values[ACQUISITION], gross) / annuity, gross)

    def _surrender(self) -> Surrender:
        basis = self.tables.without_lapses
        factors = discounts(basis.interest, self._years, 0.0, False, False).table[0, FACTOR]
        return Surrender(
            self.tables.layout(basis, self._terms, NO_STRESS), self._rates(basis, NO_STRESS), factors
        )


def in_money(parts: Floats, premium: Floats) -> Floats:
    """A head's present value, given the gross premium."""
    return parts[0] + premium * parts[1]
