"""What a product pays and charges in each step, before any probability or interest.

An amount is a shape in time, times a quantity of the policy. Each is written once, as arithmetic on a `StepGrid`.
The plain engine's grid holds arrays, so there the arithmetic gives figures; the pricing workbook's holds cell
references, so there it gives the formulas. The kernel takes the shapes, and applies each policy's own dates to them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Protocol

from actuarial.products.product import Product
from actuarial.products.terms import Benefit, Event, Expense, ExpenseKind
from actuarial.products.timeline import AnnuityDates, Timeline, first_rise

Cause = Literal["premium", Event, ExpenseKind]
Trigger = Literal["start", "end", "during", "death", "disability", "lapse"]
"""Being in force at a step's start, at its end or on the annuity's own day between them; or leaving during it."""
Timing = Literal["start", "end", "during", "year_end", "mid_year"]
"""When the payment is made: in the step, or at the end or the middle of its policy year. Never after the term."""
AmountUnit = Literal["fixed", "per_amount", "per_premium", "per_lump_sum", "per_reserve", "per_account"]
"""Money, or a multiple of the policy's amount, yearly gross premium or lump sum; or of its reserve or account at
the step's end."""

ByStep = Any
"""A number, or else an array or a formula with a value in each step."""

CLAIM_TIMINGS: dict[str | None, Timing] = {
    None: "year_end",
    "end-of-year": "year_end",
    "end-of-month": "end",
    "mid-year": "mid_year",
}
_UNITS: dict[str, AmountUnit] = {
    "amount": "per_amount",
    "lump_sum": "per_lump_sum",
    "premiums": "per_premium",
    "reserve": "per_reserve",
    "account": "per_account",
}


class StepGrid(Protocol):
    """With m steps a year, step j runs from t = j/m to (j + 1)/m, or to the term. The last step starts at the term."""

    m: ByStep
    step: ByStep
    t: ByStep
    year: ByStep
    """The policy year, from 1. The last step counts in the last year."""
    term: ByStep
    years: ByStep
    """The term, rounded up to whole years."""
    end: ByStep
    """The term, rounded up to whole steps."""
    paying_years: ByStep

    def time(self, timing: Timing) -> ByStep:
        """In years from issue."""

    def given(self, key: str, value: Any, neutral: Any = None) -> ByStep:
        """A key of the product file; a tuple goes by policy year. In a workbook it is an input, unless neutral."""

    def dated(self, key: str, months: int) -> ByStep:
        """A number of months that follows from the policy's dates. In a workbook it is a fixed figure."""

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
    """Paid whoever lives, if the contract is in force at this policy time and is not surrendered later."""


@dataclass(frozen=True, eq=False)
class Cover:
    """The policy times at which a benefit starts, its guarantee ends, and it ends unless the term does first."""

    benefit: Benefit
    start: ByStep
    guarantee_end: ByStep
    end: ByStep


class Shapes:
    """How each amount runs in time, whatever the days on which a policy pays or is paid."""

    def __init__(self, product: Product, grid: StepGrid, steps_per_year: int) -> None:
        self.product, self.grid, self.steps_per_year = product, grid, steps_per_year
        self.everyone = [1] * len(product.states)
        self.first_state = [1] + [0] * (len(product.states) - 1)
        self.payers = self.first_state if product.premium.waiver else self.everyone

    def premium_shape(self) -> ByStep:
        """Each year's premium over the first's."""
        grid, premium = self.grid, self.product.premium
        growth = (1 + grid.given("growth", premium.growth, neutral=0)) ** (grid.year - 1)
        return grid.given("share", premium.share, neutral=(1,)) * growth

    def benefit_shape(self, benefit: Benefit, start: ByStep) -> dict[AmountUnit, ByStep]:
        """A capital, or an annuity's yearly amount before any growth. A share of premiums is per 1 of those paid."""
        grid, unit = self.grid, _UNITS[benefit.of]
        if benefit.of not in ("amount", "lump_sum"):
            return {unit: grid.given("share", benefit.share)}
        share = grid.given("share", benefit.share, neutral=(1,))
        if benefit.decreasing:
            share = share * (1 - (grid.year - 1) / grid.years)
        if benefit.loan_rate is not None:
            share = share * self._loan_balance(benefit)
        if benefit.on == "survival":
            return {unit: share}
        years = grid.greatest(0, grid.year - 1 - start) if benefit.deferred else grid.year - 1
        return self._grown(benefit, {unit: share}, years)

    def expense_shape(self, expense: Expense) -> dict[AmountUnit, ByStep]:
        """A year's cost, or acquisition's only one. A share of the premium is of each one that falls due."""
        grid = self.grid
        sizes: dict[AmountUnit, ByStep] = {}
        if any(expense.fixed):
            sizes["fixed"] = grid.given("fixed", expense.fixed)
        if expense.per_amount:
            sizes["per_amount"] = grid.given("per_amount", expense.per_amount)
        per_premium = grid.given("per_premium", expense.per_premium) if any(expense.per_premium) else 0
        inflation = (1 + grid.given("inflation", expense.inflation, neutral=0)) ** (grid.year - 1)
        return {unit: size * inflation for unit, size in sizes.items()} | {"per_premium": per_premium}

    def shares(self, benefit: Benefit) -> list[ByStep]:
        """The part paid in each state."""
        if benefit.state:
            return [int(state == benefit.state) for state in self.product.states]
        if benefit.reversion is None:
            return self.everyone
        reversion = self.grid.given("reversion", benefit.reversion)
        return [1, reversion if benefit.reversion_on == "either-life" else 1, reversion]

    def _grown(
        self, benefit: Benefit, first: dict[AmountUnit, ByStep], years: ByStep
    ) -> dict[AmountUnit, ByStep]:
        index = (1 + self.grid.given("growth", benefit.growth, neutral=0)) ** years
        increase = self.grid.given("increase", benefit.increase, neutral=0)
        return {unit: share * index for unit, share in first.items()} | {"fixed": increase * years}

    def _loan_balance(self, benefit: Benefit) -> ByStep:
        """What is owed after the last repayment, on a loan of 1 with level repayments over the term."""
        grid = self.grid
        rate, repaid = grid.given("loan_rate", benefit.loan_rate), grid.t
        if benefit.frequency < self.steps_per_year:
            repayments = grid.given("frequency", benefit.frequency, neutral=1)
            repaid = grid.step // (grid.m / repayments) / repayments
        owed = grid.annuity_certain(rate, grid.end - repaid) / grid.annuity_certain(rate, grid.end)
        return grid.shown("loan", owed)


class ProductAmounts(Shapes):
    """One policy's premiums, benefits, expenses and lapses on one grid of `steps_per_year`."""

    def __init__(self, product: Product, grid: StepGrid, steps_per_year: int, timeline: Timeline) -> None:
        super().__init__(product, grid, steps_per_year)
        self.timeline, frequency = timeline, product.premium.frequency
        self.instalments = grid.given("frequency", frequency, neutral=1)
        self.premium_due = [grid.t < grid.paying_years, *self._due(frequency, self.instalments)]
        each = self.premium_shape() / self.instalments
        self.premiums = grid.shown("premium", grid.only_if(self.premium_due, each))
        """Per unit of the first year's gross premium."""

    def cover(self, benefit: Benefit) -> Cover:
        grid = self.grid
        start = grid.given("deferred", benefit.deferred, neutral=0)
        if dates := self._dates(benefit):
            start = grid.dated("opens", dates.opens) / 12
        end = start + grid.given("years", benefit.years) if benefit.years else grid.term
        if benefit.until_start:
            end = self.deferment()
        return Cover(benefit, start, start + grid.given("guaranteed", benefit.guaranteed, neutral=0), end)

    def deferment(self) -> ByStep:
        """The policy time at which the first life annuity starts, rounded up to a month's end."""
        dates = self.timeline.annuity
        months = dates.deferment if dates else 12 * (self.product.annuity_start or 0)
        return self.grid.dated("deferment", months) / 12

    def covered(self, cover: Cover, time: ByStep) -> list[ByStep]:
        """The conditions that a time lies within the benefit's own years."""
        has_not_ended = time < self.grid.least(cover.end, self.grid.term)
        return [time >= cover.start, has_not_ended] if cover.benefit.deferred else [has_not_ended]

    def benefit(self, cover: Cover) -> list[PaymentRule]:
        """Before any `less_paid` or `at_least`, which depend on the policy's quantities."""
        grid, benefit = self.grid, cover.benefit
        amounts, shares = self.benefit_shape(benefit, cover.start), self.shares(benefit)
        if benefit.of == "premiums":
            amounts = {"per_premium": amounts["per_premium"] * grid.running_total("paid", self.premiums)}
        if benefit.on == "maturity":
            certain = 0 if benefit.certain else None
            return [PaymentRule("maturity", amounts, [grid.t == grid.term], shares, guaranteed_from=certain)]
        if benefit.on == "survival":
            return self._annuity(cover, amounts, shares)
        if benefit.on == "surrender":
            # A value deferred two years is first due on the second anniversary, which ends a step of year two.
            covered = self.covered(cover, grid.time("end"))
            return [PaymentRule("surrender", amounts, covered, shares, "lapse", "end")]
        timing = CLAIM_TIMINGS[benefit.timing]
        return [PaymentRule(benefit.on, amounts, self.covered(cover, grid.t), shares, benefit.on, timing)]

    def expense(self, expense: Expense) -> list[PaymentRule]:
        grid, kind, yearly = self.grid, expense.kind, self.expense_shape(expense)
        if kind == "acquisition":
            return [PaymentRule(kind, yearly, [grid.t == 0], self.everyone)]
        on_premiums: dict[AmountUnit, ByStep] = {"per_premium": yearly.pop("per_premium") * self.premiums}
        if kind != "administration":
            amounts = _each(yearly, self.instalments) | on_premiums
            return [PaymentRule(kind, amounts, self.premium_due, self.payers)]
        payments = grid.given("frequency", expense.frequency, neutral=1)
        due = [grid.t < grid.term, *self._due(expense.frequency, payments)]
        return [
            PaymentRule(kind, _each(yearly, payments), due, self.everyone),
            PaymentRule(kind, on_premiums, self.premium_due, self.payers),
        ]

    def lapses(self, rates: tuple[float, ...]) -> ByStep:
        """1 - (1 - yearly rate)^(1/f) at the end of each of the f premium periods of a policy year.

        Lapses stop at the term; with the premiums, if there is no surrender value; and when a life annuity starts,
        unless they go on in payment.
        """
        grid, product, frequency = self.grid, self.product, self.product.premium.frequency
        rate = grid.given("lapses", rates)
        if frequency > 1:
            rate = 1 - (1 - rate) ** (1 / self.instalments)
        last = grid.term if product.has_surrender_value else grid.paying_years
        if product.life_annuities and not product.lapses_in_payment:
            last = grid.least(last, self.deferment())
        due = self._due(frequency, self.instalments, arrears=True)
        return grid.only_if([grid.time("end") < last, *due], rate)

    def _dates(self, benefit: Benefit) -> AnnuityDates | None:
        return self.timeline.annuity if benefit.is_life_annuity else None

    def _due(
        self, frequency: int, payments: ByStep, arrears: bool = False, since: ByStep = 0
    ) -> list[ByStep]:
        """The condition that the step opens (in arrears, closes) a period. `payments` is the frequency as given."""
        if frequency == self.steps_per_year:
            return []
        return [(self.grid.step - since + int(arrears)) % (self.grid.m / payments) == 0]

    def _annuity(
        self, cover: Cover, yearly: dict[AmountUnit, ByStep], shares: list[ByStep]
    ) -> list[PaymentRule]:
        grid, benefit, dates = self.grid, cover.benefit, self._dates(cover.benefit)
        arrears = benefit.timing == "arrears"
        opens = grid.dated("opens", dates.opens) if dates else 0
        since = (grid.step - opens) / 12 if dates else grid.t - cover.start
        payments = grid.given("frequency", benefit.frequency, neutral=1)
        due = [since >= 0] if dates or benefit.deferred else []
        due += [since < grid.given("years", benefit.years)] if benefit.years else []
        due += [self._before_term(benefit), *self._due(benefit.frequency, payments, arrears, opens)]
        if benefit.growth or benefit.increase:
            yearly = self._grown(benefit, yearly, self._rises(cover, since))
        amounts = _each(yearly, payments + len(benefit.extra_months))
        if benefit.extra_months:
            month = (grid.dated("calendar", self._calendar(benefit)) + grid.step) % 12 + 1
            times = grid.shown(
                "payments", 1 + sum(grid.only_if([month == m], 1) for m in benefit.extra_months)
            )
            amounts = {unit: amount * times for unit, amount in amounts.items()}
        when: Any = {0: "start", 1: "end"}.get(dates.position if dates else arrears, "during")
        rule = PaymentRule("survival", amounts, due, shares, when, when)
        if not benefit.guaranteed:
            return [rule]
        guaranteed = grid.given("guaranteed", benefit.guaranteed)
        start = grid.greatest(0, cover.start) if dates else cover.start
        return [
            replace(rule, conditions=[*due, since < guaranteed], shares=self.everyone, guaranteed_from=start),
            replace(rule, conditions=[*due, since >= guaranteed]),
        ]

    def _before_term(self, annuity: Benefit) -> ByStep:
        """The condition that a step's payment falls within the term."""
        grid, timeline = self.grid, self.timeline
        if self._dates(annuity) and timeline.annuity_end is not None:
            return grid.step < grid.dated("annuity_end", timeline.annuity_end)
        if annuity.timing == "arrears" and timeline.last_part < 1:
            return grid.time("end") < grid.term
        return grid.t < grid.term

    def _rises(self, cover: Cover, since: ByStep) -> ByStep:
        """The times that an annuity has grown by each step's payment."""
        grid, annuity, dates = self.grid, cover.benefit, self._dates(cover.benefit)
        if not annuity.growth_month:
            return grid.greatest(0, since // 1)
        opens = dates.opens if dates else 12 * annuity.deferred
        first = int(
            first_rise(annuity, opens, self._calendar(annuity), self.timeline.issue_month, bool(dates))
        )
        return grid.shown("rises", grid.greatest(0, (grid.step - grid.dated("first_rise", first)) // 12 + 1))

    def _calendar(self, annuity: Benefit) -> int:
        """As `AnnuityDates.calendar`."""
        if dates := self._dates(annuity):
            return dates.calendar
        return ((self.timeline.issue_month or 0) + (annuity.timing == "arrears")) % 12


def _each(yearly: dict[AmountUnit, ByStep], payments: ByStep) -> dict[AmountUnit, ByStep]:
    """One of the year's equal payments."""
    return {unit: amount / payments for unit, amount in yearly.items()}
