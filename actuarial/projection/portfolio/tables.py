"""What the policies of one product share: amounts by term and rates by life, taken from the single-policy engine."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.decrements.decrement import Life
from actuarial.errors import InputError
from actuarial.products.basis import Basis
from actuarial.products.cash_flow_schedule import CashFlowSchedule, cash_flow_schedule
from actuarial.products.keys import MAX_YEARS
from actuarial.products.product import Product
from actuarial.projection.portfolio.arrays import RateArrays, ScheduleArrays
from actuarial.projection.portfolio.layout import lay_out
from actuarial.projection.portfolio.stresses import Stress
from actuarial.projection.transitions import step_rates, yearly_rates

LONGEST = MAX_YEARS + 2
"""Whole life from birth, on a table closed after its last age."""


class ProductTables:
    """Each is worked out when a chunk first needs it, and kept for the later ones."""

    def __init__(self, product: Product) -> None:
        self.product = product
        pricing = product.pricing
        self.without_lapses = replace(pricing, lapses=()) if pricing.lapses else pricing
        self.is_generational = any(
            table.improvement is not None
            for basis in product.bases.values()
            for decrement in basis.decrements.values()
            for table in decrement.tables
        )
        self.schedule = cache(self._schedule)
        self.yearly = cache(self._yearly)
        self._layouts: dict[tuple[Basis, float], tuple[frozenset[int], ScheduleArrays]] = {}

    def layout(self, basis: Basis, terms: Sequence[int], stress: Stress) -> ScheduleArrays:
        """The schedules of at least these terms."""
        change = stress.of("lapses") if basis.lapses else 0.0
        known, layout = self._layouts.get((basis, change), (frozenset(), None))
        if layout is None or not known.issuperset(terms):
            known = known.union(terms)
            layout = lay_out(
                self.product, basis, {term: self.schedule(basis, term, change) for term in known}
            )
            self._layouts[basis, change] = known, layout
        return layout

    def rates(self, basis: Basis, lives: Sequence[Sequence[Life]], years: int, stress: Stress) -> RateArrays:
        """The rates of these first lives, and of these second lives if there are any. A rate of 1 stays 1."""
        tables = [
            table
            for place, some in enumerate(lives)
            for table in np.stack([self.yearly(basis, place, life)[0][:, :years] for life in some], axis=1)
        ]
        for index, table in enumerate(tables):
            risk = "disability" if index == 1 and len(lives) == 1 else "mortality"
            if change := stress.of(risk):
                tables[index] = np.where(table == 1, 1.0, np.minimum(table * (1 + change), 1.0))
        return kernel_rates(tables, basis, self.product.steps_per_year)

    def exact_rates(self, basis: Basis, place: int, life: Life, years: int) -> Floats:
        """By decrement and year, for the first life (place 0) or the second. A year that a table lacks is refused."""
        if self.product.lives == "single":
            return np.array(yearly_rates(self.product, basis, (life,), years))
        return (basis.second_death or basis.death if place else basis.death).rates(life, years)[None]

    def _schedule(self, basis: Basis, term: int, lapse_change: float = 0.0) -> CashFlowSchedule:
        lapses = tuple(min(rate * (1 + lapse_change), 1.0) for rate in basis.lapses)
        return cash_flow_schedule(self.product, replace(basis, lapses=lapses), term)

    def _yearly(self, basis: Basis, place: int, life: Life) -> tuple[Floats, int]:
        """The life's rates, padded with zeros, and the years that the tables reach."""
        rates = partial(self.exact_rates, basis, place, life)
        try:
            return rates(LONGEST), LONGEST
        except InputError:
            reach = bisect_left(range(1, LONGEST), True, key=lambda years: bool(refusal(rates, years)))
        rows = 1 if self.product.lives != "single" else 1 + len(self.product.states)
        padded = np.zeros((rows, LONGEST))
        if reach:
            padded[:, :reach] = rates(reach)
        return padded, reach


def kernel_rates(yearly: Sequence[Floats], basis: Basis, steps: int) -> RateArrays:
    """Up to three tables of yearly rates by life and policy year, in the kernel's form."""
    if basis.fractional != "uniform":
        yearly = [step_rates(q.ravel(), steps, basis.fractional)[:-1:steps].reshape(q.shape) for q in yearly]
    tables = [np.ascontiguousarray(table) for table in yearly]
    return RateArrays(*(tables * 3)[:3])


def refusal(check: Callable[..., object], *arguments: object) -> str:
    """Why the engine refuses these arguments; empty if it does not."""
    try:
        check(*arguments)
    except InputError as error:
        return error.message
    return ""
