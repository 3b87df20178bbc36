"""What a product pays and charges in each step, before any probability or interest.

Each amount is written once, as arithmetic on a `StepGrid`. The engine's grid holds arrays, so there the arithmetic
gives figures. The pricing workbook's holds cell references, so there it gives the formulas.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Protocol

from actuarial.products.product import Product
from actuarial.products.terms import Benefit, Event, Expense, ExpenseKind

Cause = Literal["premium", Event, ExpenseKind]
Trigger = Literal["start", "end", "death", "disability", "lapse"]
"""Being in force at a step's start or at its end, or leaving during it."""
Timing = Literal["start", "end", "year_end", "mid_year"]
"""When the payment is made: at the step's start or end, or at the end or the middle of its policy year."""
AmountUnit = Literal["fixed", "per_amount", "per_premium", "per_reserve"]
"""Money, or a multiple of the policy's amount, its yearly gross premium, or its reserve at the step's end."""

ByStep = Any
"""A number, or else an array or a formula with a value in each step."""

_CLAIM_TIMINGS: dict[str | None, Timing] = {"end-of-month": "end", "mid-year": "mid_year"}


class StepGrid(Protocol):
    """With m steps a year, step j runs from t = j/m to (j + 1)/m. The last step starts at the term."""

    m: ByStep
    step: ByStep
    t: ByStep
    year: ByStep
    """The policy year, from 1. The last step counts in the last year."""
    term: ByStep
    paying_years: ByStep

    def time(self, timing: Timing) -> ByStep:
        """In years from issue."""

    def given(self, key: str, value: Any, neutral: Any = None) -> ByStep:
        """A key of the product file; a tuple goes by policy year. In a workbook it is an input, unless neutral."""

    def shown(self, key: str, value: ByStep) -> ByStep:
        """A working that a workbook gives a column of its own."""

    def running_total(self, key: str, value: ByStep) -> ByStep:
        """The sum up to and including each step."""

    def only_if(self, conditions: Sequence[ByStep], value: ByStep) -> ByStep:
        """The value where all the conditions hold, and else 0."""

    def least(self, *values: ByStep) -> ByStep: ...

    def greatest(self, *values: ByStep) -> ByStep: ...

    def annuity_certain(self, rate: ByStep, years: ByStep) -> ByStep:
        """(1 - v^years) / rate, or the years at a rate of 0."""


@dataclass(frozen=True, eq=False)
class PaymentRule:
    """In the steps that meet every condition, the trigger brings about the sum of the amounts."""

    cause: Cause
    amounts: dict[AmountUnit, ByStep]
    conditions: Sequence[ByStep]
    shares: Sequence[ByStep]
    """The part paid in each state."""
    trigger: Trigger = "start"
    timing: Timing = "start"
    guaranteed_from: ByStep | None = None
    """Paid whoever lives, if the contract is in force at this anniversary."""


@dataclass(frozen=True, eq=False)
class Cover:
    """The policy times at which a benefit starts, its guarantee ends, and it ends unless the term does first."""

    benefit: Benefit
    start: ByStep
    guarantee_end: ByStep
    end: ByStep


class ProductAmounts:
    """A product's premiums, benefits, expenses and lapses on one grid of `steps_per_year`."""

    def __init__(self, product: Product, grid: StepGrid, steps_per_year: int) -> None:
        self.product, self.grid, self.steps_per_year = product, grid, steps_per_year
        premium = product.premium
        self.everyone = [1] * len(product.states)
        self.first_state = [1] + [0] * (len(product.states) - 1)
        self.payers = self.first_state if premium.waiver else self.everyone
        self.instalments = grid.given("frequency", premium.frequency, neutral=1)
        self.premium_due = [grid.t < grid.paying_years, *self._due(premium.frequency, self.instalments)]
        growth = (1 + grid.given("growth", premium.growth, neutral=0)) ** (grid.year - 1)
        self.premiums = grid.shown("premium", grid.only_if(self.premium_due, growth / self.instalments))
        """Per unit of the first year's gross premium."""

    def cover(self, benefit: Benefit) -> Cover:
        grid = self.grid
        start = grid.given("deferred", benefit.deferred, neutral=0)
        end = start + grid.given("years", benefit.years) if benefit.years else grid.term
        return Cover(benefit, start, start + grid.given("guaranteed", benefit.guaranteed, neutral=0), end)

    def covered(self, cover: Cover, time: ByStep) -> list[ByStep]:
        """The conditions that a time lies within the benefit's own years."""
        has_not_ended = time < self.grid.least(cover.end, self.grid.term)
        return [time >= cover.start, has_not_ended] if cover.benefit.deferred else [has_not_ended]

    def benefit(self, cover: Cover) -> list[PaymentRule]:
        grid, benefit = self.grid, cover.benefit
        amounts, shares = self.sum_insured(cover), self._shares(benefit)
        if benefit.on == "maturity":
            return [PaymentRule("maturity", amounts, [grid.t == grid.term], shares)]
        if benefit.on == "survival":
            return self._annuity(cover, amounts, shares)
        if benefit.on == "surrender":
            # A value deferred two years is first due on the second anniversary, which ends a step of year two.
            covered = self.covered(cover, grid.time("end"))
            return [PaymentRule("surrender", amounts, covered, self.first_state, "lapse", "end")]
        timing = _CLAIM_TIMINGS.get(benefit.timing, "year_end")
        return [PaymentRule(benefit.on, amounts, self.covered(cover, grid.t), shares, benefit.on, timing)]

    def sum_insured(self, cover: Cover) -> dict[AmountUnit, ByStep]:
        """A lump sum, or an annuity's yearly amount."""
        grid, benefit = self.grid, cover.benefit
        if benefit.of == "premiums":
            paid = grid.running_total("paid", self.premiums)
            return {"per_premium": grid.given("share", benefit.share) * paid}
        if benefit.of == "reserve":
            return {"per_reserve": grid.given("share", benefit.share)}
        years_grown = grid.greatest(0, grid.year - 1 - cover.start) if benefit.deferred else grid.year - 1
        share = grid.given("share", benefit.share, neutral=(1,))
        share = share * (1 + grid.given("growth", benefit.growth, neutral=0)) ** years_grown
        if benefit.decreasing:
            share = share * (1 - (grid.year - 1) / grid.term)
        if benefit.loan_rate is not None:
            share = share * self._loan_balance(benefit)
        increase = grid.given("increase", benefit.increase, neutral=0)
        return {"per_amount": share, "fixed": increase * years_grown}

    def expense(self, expense: Expense) -> list[PaymentRule]:
        grid, kind = self.grid, expense.kind
        sizes: dict[AmountUnit, ByStep] = {}
        if expense.fixed:
            sizes["fixed"] = grid.given("fixed", expense.fixed)
        if expense.per_amount:
            sizes["per_amount"] = grid.given("per_amount", expense.per_amount)
        per_premium = grid.given("per_premium", expense.per_premium) if any(expense.per_premium) else 0
        if kind == "acquisition":
            return [PaymentRule(kind, {**sizes, "per_premium": per_premium}, [grid.t == 0], self.everyone)]
        inflation = (1 + grid.given("inflation", expense.inflation, neutral=0)) ** (grid.year - 1)
        yearly = {unit: size * inflation for unit, size in sizes.items()}
        on_premiums: dict[AmountUnit, ByStep] = {"per_premium": per_premium * self.premiums}
        if kind != "administration":
            amounts = _each(yearly, self.instalments) | on_premiums
            return [PaymentRule(kind, amounts, self.premium_due, self.payers)]
        payments = grid.given("frequency", expense.frequency, neutral=1)
        due = [grid.t < grid.term, *self._due(expense.frequency, payments)]
        return [
            PaymentRule(kind, _each(yearly, payments), due, self.everyone),
            PaymentRule(kind, on_premiums, self.premium_due, self.payers),
        ]

    def lapses(self, rates: tuple[float, ...], covers: Sequence[Cover]) -> ByStep:
        """1 - (1 - yearly rate)^(1/f) at the end of each of the f premium periods of a policy year.

        Lapses stop at the term and when a life annuity starts; and with the premiums, if there is no surrender value.
        """
        grid, frequency = self.grid, self.product.premium.frequency
        rate = grid.given("lapses", rates)
        if frequency > 1:
            rate = 1 - (1 - rate) ** (1 / self.instalments)
        annuity_starts = [cover.start for cover in covers if cover.benefit.is_life_annuity]
        last = grid.least(
            grid.term if self.product.has_surrender_value else grid.paying_years, *annuity_starts
        )
        due = self._due(frequency, self.instalments, arrears=True)
        return grid.only_if([grid.time("end") < last, *due], rate)

    def _due(self, frequency: int, payments: ByStep, arrears: bool = False) -> list[ByStep]:
        """The condition that the step opens (in arrears, closes) a period. `payments` is the frequency as given."""
        if frequency == self.steps_per_year:
            return []
        return [(self.grid.step + int(arrears)) % (self.grid.m / payments) == 0]

    def _loan_balance(self, benefit: Benefit) -> ByStep:
        """What is owed after the last repayment, on a loan of 1 with level repayments over the term."""
        grid = self.grid
        rate, repaid = grid.given("loan_rate", benefit.loan_rate), grid.t
        if benefit.frequency < self.steps_per_year:
            repayments = grid.given("frequency", benefit.frequency, neutral=1)
            repaid = grid.step // (grid.m / repayments) / repayments
        owed = grid.annuity_certain(rate, grid.term - repaid) / grid.annuity_certain(rate, grid.term)
        return grid.shown("loan", owed)

    def _shares(self, benefit: Benefit) -> list[ByStep]:
        if benefit.state:
            return [int(state == benefit.state) for state in self.product.states]
        if benefit.reversion is None:
            return self.everyone
        reversion = self.grid.given("reversion", benefit.reversion)
        return [1, reversion if benefit.reversion_on == "either-life" else 1, reversion]

    def _annuity(
        self, cover: Cover, yearly: dict[AmountUnit, ByStep], shares: list[ByStep]
    ) -> list[PaymentRule]:
        grid, benefit = self.grid, cover.benefit
        arrears = benefit.timing == "arrears"
        payments = grid.given("frequency", benefit.frequency, neutral=1)
        due = [*self.covered(cover, grid.t), *self._due(benefit.frequency, payments, arrears)]
        rule = PaymentRule("survival", _each(yearly, payments), due, shares)
        if arrears:
            rule = replace(rule, trigger="end", timing="end")
        if not benefit.guaranteed:
            return [rule]
        certain = replace(rule, shares=self.everyone, guaranteed_from=cover.start)
        return [
            replace(certain, conditions=[*due, grid.t < cover.guarantee_end]),
            replace(rule, conditions=[*due, grid.t >= cover.guarantee_end]),
        ]


def _each(yearly: dict[AmountUnit, ByStep], payments: ByStep) -> dict[AmountUnit, ByStep]:
    """One of the year's equal payments."""
    return {unit: amount / payments for unit, amount in yearly.items()}
