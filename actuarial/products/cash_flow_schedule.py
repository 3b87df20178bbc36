"""A product's premiums, benefits and expenses as arrays by step, before any probability or interest.

With m steps a year and a term of n years, arrays have n m + 1 entries: the last holds only what is due at the term.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, get_args

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.products.amounts import AmountUnit, ByStep, Cause, PaymentRule, ProductAmounts, Timing, Trigger
from actuarial.products.basis import Basis
from actuarial.products.product import Product

FIXED, AMOUNT, PREMIUM, RESERVE = range(4)
"""The row of each `AmountUnit`. `Stream.amounts` has the first three."""
_ROWS = {unit: row for row, unit in enumerate(get_args(AmountUnit))}


@dataclass(frozen=True, eq=False)
class Stream:
    """One cash flow. If its trigger happens in step j, (1, amount, premium) . amounts[:, j] is paid at times[j]."""

    cause: Cause
    trigger: Trigger
    times: Floats
    amounts: Floats
    shares: Floats
    """The part paid in each state."""
    guaranteed_from: int | None = None
    """Paid whoever lives, if the contract is in force at the start of this step."""
    of_reserve: Floats | None = None
    """A surrender value's share of the reserve at each step's end, until `with_reserve` turns it into money."""
    benefit: int | None = None
    """Its place among the product's benefits."""


@dataclass(frozen=True, eq=False)
class CashFlowSchedule:
    """The streams of one product for one term, and the share of the first state that lapses at each step's end."""

    term: int
    steps_per_year: int
    streams: tuple[Stream, ...]
    lapses: Floats

    @property
    def times(self) -> Floats:
        """The start of each step, in years."""
        return np.arange(self.term * self.steps_per_year + 1) / self.steps_per_year

    @property
    def needs_reserve(self) -> bool:
        return any(stream.of_reserve is not None for stream in self.streams)

    def with_reserve(self, reserve: Floats) -> CashFlowSchedule:
        """Put surrender values in money, given the reserve at the start of each step. They are never negative."""
        at_end = np.maximum(np.append(reserve[1:], 0.0), 0.0)
        streams = []
        for stream in self.streams:
            if stream.of_reserve is not None:
                amounts = stream.amounts.copy()
                amounts[FIXED] += stream.of_reserve * at_end
                stream = replace(stream, amounts=amounts, of_reserve=None)
            streams.append(stream)
        return replace(self, streams=tuple(streams))


def cash_flow_schedule(
    product: Product, basis: Basis, term: int, steps_per_year: int | None = None
) -> CashFlowSchedule:
    """Lay out the product for `term` years with this basis's expenses and lapses. The premium's stream is first."""
    grid = _ArrayGrid(product, term, steps_per_year or product.steps_per_year)
    amounts = ProductAmounts(product, grid, grid.m)
    covers = [amounts.cover(benefit) for benefit in product.benefits]
    streams = [grid.stream(PaymentRule("premium", {"per_premium": amounts.premiums}, [], amounts.payers))]
    for index, cover in enumerate(covers):
        streams += (grid.stream(rule, index) for rule in amounts.benefit(cover))
    expenses = (grid.stream(rule) for expense in basis.expenses for rule in amounts.expense(expense))
    streams += (stream for stream in expenses if stream.cause == "acquisition" or stream.amounts.any())
    lapses = amounts.lapses(basis.lapses, covers) if basis.lapses else np.zeros_like(grid.t)
    return CashFlowSchedule(term, grid.m, tuple(streams), lapses)


def surrender_terms(product: Product, term: int) -> Floats:
    """What a surrender is paid during each step (index 0), and at its end, once any premium then due is paid (1).

    Each has a row for every `AmountUnit`.
    """
    grid = _ArrayGrid(product, term, product.steps_per_year)
    amounts = ProductAmounts(product, grid, grid.m)
    terms = np.zeros((2, len(_ROWS), len(grid.t)))
    for cover in (amounts.cover(benefit) for benefit in product.benefits if benefit.on == "surrender"):
        rows = grid.rows(amounts.sum_insured(cover))
        terms[0] += grid.only_if(amounts.covered(cover, grid.t), rows)
        if cover.benefit.of == "premiums":
            rows[PREMIUM] += grid.given("share", cover.benefit.share) * np.append(amounts.premiums[1:], 0.0)
        terms[1] += grid.only_if(amounts.covered(cover, grid.time("end")), rows)
    return terms


class _ArrayGrid:
    """The `StepGrid` on which amounts come out as arrays."""

    def __init__(self, product: Product, term: int, steps_per_year: int) -> None:
        self.m, self.term, self.paying_years = steps_per_year, term, product.premium_years(term)
        self.step = np.arange(term * self.m + 1)
        self.t = self.step / self.m
        self.year = np.minimum(self.step // self.m + 1, term)

    def stream(self, rule: PaymentRule, benefit: int | None = None) -> Stream:
        rows = self.only_if(rule.conditions, self.rows(rule.amounts))
        return Stream(
            rule.cause,
            rule.trigger,
            self.time(rule.timing),
            rows[:RESERVE],
            np.array(rule.shares, dtype=np.float64),
            guaranteed_from=None if rule.guaranteed_from is None else rule.guaranteed_from * self.m,
            of_reserve=rows[RESERVE] if "per_reserve" in rule.amounts else None,
            benefit=benefit,
        )

    def rows(self, amounts: Mapping[AmountUnit, ByStep]) -> Floats:
        rows = np.zeros((len(_ROWS), len(self.t)))
        for unit, amount in amounts.items():
            rows[_ROWS[unit]] = amount
        return rows

    def time(self, timing: Timing) -> Floats:
        if timing == "start":
            return self.t
        if timing == "end":
            return np.minimum((self.step + 1) / self.m, self.term)
        return self.year - (0.5 if timing == "mid_year" else 0.0)

    def given(self, key: str, value: Any, neutral: Any = None) -> ByStep:
        if not isinstance(value, tuple):
            return value
        return np.array(value).take(self.year - 1, mode="clip") if len(value) > 1 else value[0]

    def shown(self, key: str, value: ByStep) -> ByStep:
        return value

    def running_total(self, key: str, value: ByStep) -> ByStep:
        return np.cumsum(value)

    def only_if(self, conditions: Sequence[ByStep], value: ByStep) -> ByStep:
        return value * reduce(np.logical_and, conditions) if conditions else value

    def least(self, *values: ByStep) -> ByStep:
        return reduce(np.minimum, values)

    def greatest(self, *values: ByStep) -> ByStep:
        return reduce(np.maximum, values)

    def annuity_certain(self, rate: ByStep, years: ByStep) -> ByStep:
        return -np.expm1(-years * np.log1p(rate)) / rate if rate else years
