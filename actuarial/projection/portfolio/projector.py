"""Runs the kernel over one product's policies, on any of its bases."""

from __future__ import annotations

from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.products.basis import Basis
from actuarial.projection.portfolio.discounts import discounting
from actuarial.projection.portfolio.kernel.records import KernelBasis, Records
from actuarial.projection.portfolio.model_points import ModelPoints
from actuarial.projection.portfolio.scenarios import BASE, Scenario, changes_of, kernel_scenario
from actuarial.projection.portfolio.tables import ProductTables, RatedLife
from actuarial.rates.curve import Curve, FlatCurve

if TYPE_CHECKING:
    from actuarial.projection.portfolio.kernel.entry import Projected


class Projector:
    """`lives` and `terms` are those that the points to be projected index; `years` is the longest cover."""

    def __init__(
        self, tables: ProductTables, lives: list[list[RatedLife]], terms: tuple[int, ...], years: int
    ) -> None:
        self.tables, self.product, self.terms = tables, tables.product, terms
        self._years = -(-years // 40) * 40  # Rounded up, so that chunks share their discount tables.
        self._rates = cache(partial(tables.rates, lives=lives, years=years))

    def project(
        self,
        points: ModelPoints,
        basis: Basis,
        curve: Curve | None = None,
        scenario: Scenario = BASE,
        *,
        with_due: bool = False,
        measured: bool = False,
    ) -> Projected:
        """Discounted on `curve` from the valuation, or else on the basis's own interest from issue."""
        arrays = self.arrays(points, basis, scenario.curve or curve, scenario.rate_shift)
        options: dict[str, Any] = {"with_due": with_due, "measured": measured}
        if scenario is not BASE:
            options["scenario"] = kernel_scenario(scenario, basis.profit_share)
        if "lapse_addition" in changes_of(scenario):
            arrays = arrays._replace(terms=_changed(arrays.terms, has_lapses=True))
        if arrays.terms[0]["has_reserve"] or self.product.account:
            options["tariff"] = self.arrays(points, self.tables.without_lapses)
        return _kernel()(arrays, points, **options)

    def loadings(self, points: ModelPoints) -> Floats:
        """An account's values on the pricing basis, as if it never ran out. Only premiums and expenses are in them."""
        arrays = self.arrays(points, self.product.pricing)
        arrays = arrays._replace(terms=_changed(arrays.terms, has_account=False))
        return _kernel()(arrays, points, with_due=True).values

    def instalments(self, basis: Basis, scenario: Scenario, points: ModelPoints, with_due: bool) -> Floats:
        """What falls due before the points' horizon if each stays in its state, with no interest."""
        arrays = self.arrays(points, basis, FlatCurve(0.0))
        terms = _changed(arrays.terms, has_lapses=False, lapses=0.0, kept=1.0)
        arrays = arrays._replace(terms=terms, rates=np.zeros_like(arrays.rates))
        costs = Scenario(
            "", expense_factor=scenario.expense_factor, expense_inflation=scenario.expense_inflation
        )
        return _kernel()(arrays, points, scenario=kernel_scenario(costs), with_due=with_due).values

    def arrays(
        self, points: ModelPoints, basis: Basis, curve: Curve | None = None, shift: float = 0.0
    ) -> KernelBasis:
        interest = discounting(
            curve or basis.interest,
            self._years,
            shift=shift,
            from_issue=curve is None and bool(points.elapsed.any()),
            own_rates=curve is None and not basis.own_interest,
        )
        return KernelBasis(*self.tables.layout(basis, self.terms), self._rates(basis), *interest)


def in_money(parts: Floats, premium: Floats) -> Floats:
    """A head's present value, given the premium."""
    return parts[0] + premium * parts[1]


def _changed(terms: Records, **fields: Any) -> Records:
    terms = terms.copy()
    for name, value in fields.items():
        terms[name] = value
    return terms


def _kernel() -> Any:
    from actuarial.projection.portfolio.kernel.entry import (
        project,  # numba loads while the file is being read.
    )

    return project
