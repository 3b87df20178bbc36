"""Every promise of a product as amounts on a grid of steps, before any probability or interest.

With m steps a year and a term of n years, step j runs from j/m to (j + 1)/m. Arrays have n m + 1 entries:
the last holds only what is due at the term itself.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.products.basis import Basis
from actuarial.products.product import Product
from actuarial.products.terms import Benefit, Event, Expense, ExpenseKind

Cause = Literal["premium", Event, ExpenseKind]
Trigger = Literal["start", "end", "death", "disability", "lapse"]
"""Being in force at a step's start or at its end, or leaving during it."""

FIXED, AMOUNT, PREMIUM = range(3)
"""The rows of `Stream.amounts`: money, per unit of the amount, and per unit of the yearly gross premium."""


@dataclass(frozen=True, eq=False)
class Stream:
    """One promise. If the trigger happens in step j, (1, amount, premium) . amounts[:, j] is paid at times[j]."""

    cause: Cause
    trigger: Trigger
    times: Floats
    amounts: Floats
    shares: Floats
    """The part paid in each state."""
    guaranteed_from: int | None = None
    """Paid come what may, if the contract is in force at the start of this step."""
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
        streams = tuple(
            stream
            if stream.of_reserve is None
            else replace(stream, amounts=_in_row(FIXED, stream.of_reserve * at_end), of_reserve=None)
            for stream in self.streams
        )
        return replace(self, streams=streams)


def timetable(
    product: Product, basis: Basis, term: int, steps_per_year: int | None = None
) -> CashFlowSchedule:
    """Lay out the product for `term` years with this basis's expenses and lapses. The premium's stream is first."""
    grid = _Grid(product, term, steps_per_year or product.steps_per_year)
    streams = [Stream("premium", "start", grid.start, _in_row(PREMIUM, grid.premiums), grid.payers)]
    for index, benefit in enumerate(product.benefits):
        streams += (replace(stream, benefit=index) for stream in grid.benefit(benefit))
    for expense in basis.expenses:
        streams += grid.expense(expense)
    return CashFlowSchedule(term, grid.m, tuple(streams), grid.lapses(basis.lapses))


def surrender_terms(product: Product, term: int) -> Floats:
    """What a surrender is paid during each step (index 0), and at its end, once any premium then due is paid (1).

    Each has the rows of `Stream.amounts`, and a fourth with the share of the reserve.
    """
    grid = _Grid(product, term, product.steps_per_year)
    terms = np.zeros((2, 4, len(grid.step)))
    for benefit in product.benefits:
        if benefit.on == "surrender":
            share = grid.by_year(benefit.share) * (benefit.of == "reserve")
            rows = np.vstack((grid._sum_insured(benefit), share))
            terms[0] += rows * grid.covered(benefit, grid.start)
            rows[PREMIUM, :-1] += (
                (benefit.of == "premiums") * grid.by_year(benefit.share)[:-1] * grid.premiums[1:]
            )
            terms[1] += rows * grid.covered(benefit, grid.end)
    return terms


def _in_row(row: int, values: Floats) -> Floats:
    amounts = np.zeros((3, len(values)))
    amounts[row] = values
    return amounts


class _Grid:
    def __init__(self, product: Product, term: int, steps_per_year: int) -> None:
        self.product, self.term, self.m = product, term, steps_per_year
        self.step = np.arange(term * self.m + 1)
        self.year = np.minimum(self.step // self.m, term - 1)
        self.start = self.step / self.m
        self.end = np.minimum((self.step + 1) / self.m, term)
        self.everyone = np.ones(len(product.states))
        self.first_state = np.eye(len(product.states))[0]
        self.payers = self.first_state if product.premium.waiver else self.everyone
        self.instalments = self.due(product.premium.frequency) * (self.start < product.premium_years(term))
        self.premiums = self.instalments * (1 + product.premium.growth) ** self.year

    def due(self, frequency: int, arrears: bool = False) -> Floats:
        """1 / frequency in the steps that open (or, in arrears, close) a payment period within the term."""
        return ((self.step + arrears) % (self.m // frequency) == 0) * (self.start < self.term) / frequency

    def by_year(self, values: Sequence[float]) -> Floats:
        return np.asarray(values, dtype=np.float64)[np.minimum(self.year, len(values) - 1)]

    def covered(self, benefit: Benefit, times: Floats) -> Floats:
        """1 at those of the times that lie within the benefit's own years."""
        last = min(benefit.deferred + (benefit.years or self.term), self.term)
        return 1.0 * (times >= benefit.deferred) * (times < last)

    def benefit(self, benefit: Benefit) -> Iterator[Stream]:
        amounts, shares = self._sum_insured(benefit), self._shares(benefit)
        covered = self.covered(benefit, self.start)
        if benefit.on == "maturity":
            yield Stream("maturity", "start", self.start, amounts * (self.start == self.term), shares)
        elif benefit.on == "survival":
            yield from self._annuity(benefit, amounts * covered, shares)
        elif benefit.on == "surrender":
            # A value deferred two years is first due on the second anniversary, which ends a step of year two.
            covered = self.covered(benefit, self.end)
            of_reserve = self.by_year(benefit.share) * covered if benefit.of == "reserve" else None
            yield Stream(
                "surrender", "lapse", self.end, amounts * covered, self.first_state, of_reserve=of_reserve
            )
        else:
            times = {"end-of-month": self.end, "mid-year": self.year + 0.5}.get(
                benefit.timing or "", self.year + 1.0
            )
            yield Stream(benefit.on, benefit.on, times, amounts * covered, shares)

    def expense(self, expense: Expense) -> Iterator[Stream]:
        inflation = (1 + expense.inflation) ** self.year
        yearly = np.outer([expense.fixed, expense.per_amount, 0.0], inflation)
        if expense.kind == "acquisition":
            yearly[PREMIUM] = expense.per_premium[0]
            yield Stream(expense.kind, "start", self.start, yearly * (self.step == 0), self.everyone)
            return
        with_premiums = _in_row(PREMIUM, self.by_year(expense.per_premium) * self.premiums)
        if expense.kind != "administration":
            with_premiums += yearly * self.instalments
        elif yearly.any():
            yield Stream(
                expense.kind, "start", self.start, yearly * self.due(expense.frequency), self.everyone
            )
        if with_premiums.any():
            yield Stream(expense.kind, "start", self.start, with_premiums, self.payers)

    def lapses(self, rates: Sequence[float]) -> Floats:
        """1 - (1 - yearly rate)^(1/f) at the end of each of the f premium periods of a policy year.

        Lapses stop at the term and when a life annuity starts; and with the premiums, if there is no surrender value.
        """
        product, frequency = self.product, self.product.premium.frequency
        last = self.term if product.has_surrender_value else product.premium_years(self.term)
        if product.annuity_start is not None:
            last = min(last, product.annuity_start)
        possible = (self.due(frequency, arrears=True) > 0) & (self.end < last)
        return possible * (1 - (1 - self.by_year(rates or (0.0,))) ** (1 / frequency))

    def _sum_insured(self, benefit: Benefit) -> Floats:
        share = self.by_year(benefit.share)
        if benefit.of == "premiums":
            return _in_row(PREMIUM, share * np.cumsum(self.premiums))
        if benefit.of == "reserve":
            return np.zeros((3, len(self.step)))
        grown = np.maximum(self.year - benefit.deferred, 0)
        share *= (1 + benefit.growth) ** grown
        if benefit.decreasing:
            share *= 1 - self.year / self.term
        if benefit.loan_rate is not None:
            share *= self._loan_balance(benefit.loan_rate, benefit.frequency)
        return _in_row(AMOUNT, share) + _in_row(FIXED, benefit.increase * grown)

    def _loan_balance(self, rate: float, frequency: int) -> Floats:
        """What is owed after the last repayment, on a loan of 1 with level repayments over the term."""
        left = self.term - self.step // (self.m // frequency) / frequency
        if rate == 0:
            return left / self.term
        return np.expm1(-left * np.log1p(rate)) / np.expm1(-self.term * np.log1p(rate))

    def _shares(self, benefit: Benefit) -> Floats:
        if benefit.state:
            return np.array([float(state == benefit.state) for state in self.product.states])
        if benefit.reversion is not None:
            first_only = benefit.reversion if benefit.reversion_on == "either-life" else 1.0
            return np.array([1.0, first_only, benefit.reversion])
        return self.everyone

    def _annuity(self, benefit: Benefit, yearly: Floats, shares: Floats) -> Iterator[Stream]:
        arrears = benefit.timing == "arrears"
        amounts = yearly * self.due(benefit.frequency, arrears)
        certain = self.start < benefit.deferred + benefit.guaranteed
        for_life = Stream(
            "survival",
            "end" if arrears else "start",
            self.end if arrears else self.start,
            amounts * ~certain,
            shares,
        )
        if benefit.guaranteed:
            yield replace(
                for_life,
                amounts=amounts * certain,
                shares=self.everyone,
                guaranteed_from=benefit.deferred * self.m,
            )
        yield for_life
