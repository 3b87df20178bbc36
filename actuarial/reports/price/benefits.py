"""The Promises sheet: what is paid in each step if its event happens, before any probability or interest."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

from actuarial.products.basis import Basis
from actuarial.products.cash_flow_schedule import Cause, Trigger
from actuarial.products.keys import MAX_AMOUNT
from actuarial.products.terms import LARGEST_SHARE, Benefit, Expense
from actuarial.reports.price import words
from actuarial.reports.price.algebra import Ref, minus, only_if, over, pick, plus, times
from actuarial.reports.price.inputs import RATE, SHARE, Inputs
from actuarial.reports.price.interest import Interest, Timing
from actuarial.reports.price.model import PROBABILITY, PricingBook
from actuarial.reports.toolkit import DECIMAL, FACTOR, INTEGER, MONEY, PERCENT
from actuarial.text import Text, filled, joined

_GROWTH = Text("Yearly growth")
_FREQUENCY = Text("Payments a year")
_CLAIM_TIMINGS: dict[str | None, Timing] = {"end-of-month": "end", "mid-year": "mid_year"}
_SHARE_OF = {
    "amount": Text("share of the amount"),
    "premiums": Text("share of the premiums paid"),
    "reserve": Text("share of the reserve"),
}
_PARTS = {
    "fixed": Text("fixed", context="amount"),
    "per_amount": Text("on the amount"),
    "per_premium": Text("on the premium"),
}
_BELOW_ZERO = Text(
    "{}: the yearly fall takes this benefit below zero. Raise the amount, or shorten the term."
)


@dataclass(frozen=True)
class Promise:
    """A column of amounts, in money or per unit of gross premium, and what brings them about."""

    key: str
    cause: Cause
    label: str
    amounts: Ref
    shares: tuple[str, ...]
    """The part paid in each state."""
    trigger: Trigger = "start"
    timing: Timing = "start"
    per_premium: bool = False
    part: str | None = None
    """Of an expense: fixed, per_amount or per_premium."""
    guaranteed_from: str | None = None
    """Paid come what may, if the contract is in force at this anniversary."""


@dataclass(frozen=True)
class Cover:
    """The policy times at which a benefit starts and ends, and its guaranteed years."""

    label: str
    start: str
    end: str
    guaranteed: str


class Promises:
    """Benefits are common to all bases; expenses are listed once for the bases that share them."""

    def __init__(self, model: PricingBook, inputs: Inputs, interest: Interest) -> None:
        self.model, self.inputs, self.interest, product = model, inputs, interest, model.product
        purpose = Text("What is paid in each step if its event happens, before probability and interest.")
        self.sheet = model.sheet(Text("Promises"), purpose)
        start = interest.time("start")
        self.grid = model.by_step(self.sheet, "promises", f'IF(AND(covered,{start}<=years),{start},"")')
        self.year = self.grid.add("year", words.POLICY_YEAR, "MIN(INT([t])+1,years)", INTEGER)
        self.everyone = ("1",) * len(product.states)
        self.first_state = ("1", *["0"] * (len(product.states) - 1))
        self.surrender_basis = (
            "unlapsed" if product.has_surrender_value and product.pricing.lapses else "basis"
        )
        """The key of the pricing basis without lapses, where surrender values need it."""
        self.covers: list[Cover] = []
        self._annuity_starts: list[str] = []
        self.premium = self._premium()
        causes = Counter(benefit.on for benefit in product.benefits)
        self.benefits = [
            promise
            for place, benefit in enumerate(product.benefits, 1)
            for promise in self._benefit(
                f"{benefit.on}_{place}", _numbered(benefit.on, place, causes[benefit.on]), benefit
            )
        ]
        annuity_start = pick("MIN", *self._annuity_starts) if product.annuity_start else None
        self.paying = "premium_years" if product.premium.years else annuity_start or "years"
        users: dict[tuple[Expense, int], list[str]] = {}
        for key, basis in product.bases.items():
            for expense in _counted(basis):
                users.setdefault(expense, []).append(key)
        self._expenses = {
            counted: self._expense(f"{counted[0].kind}_{place}", counted[0], keys)
            for place, (counted, keys) in enumerate(users.items(), 1)
        }
        lapses = dict.fromkeys(basis.lapses for basis in product.bases.values() if basis.lapses)
        self.lapses = {rates: self._lapses(f"lapses_{place}", rates) for place, rates in enumerate(lapses, 1)}

    def outgo(self, basis: Basis) -> list[Promise]:
        """The benefits and the basis's expenses. Nobody surrenders on a basis without lapses."""
        benefits = [promise for promise in self.benefits if basis.lapses or promise.cause != "surrender"]
        return benefits + [promise for counted in _counted(basis) for promise in self._expenses[counted]]

    def _frequency(self, key: str, frequency: int, arrears: bool = False) -> tuple[str, list[str]]:
        """The name of a number of payments a year, and the condition that one falls in the step."""
        name = self.inputs.fixed(f"{key}_frequency", _FREQUENCY, frequency) if frequency > 1 else "1"
        return name, self._falls_due(name, frequency, arrears)

    def _falls_due(self, name: str, frequency: int, arrears: bool) -> list[str]:
        if frequency == self.model.steps:
            return []
        return [f"MOD({self.interest.step}{'+1' if arrears else ''},{over('steps', name)})=0"]

    def _grown(self, key: str, label: str, rate: float, years: str) -> str:
        return f"(1+{self.inputs.number(key, label, rate, PERCENT, RATE)})^{years}" if rate else "1"

    def _premium(self) -> Promise:
        inputs, premium = self.inputs, self.model.product.premium
        inputs.part(words.PREMIUMS)
        if self.model.steps > 1:
            inputs.fixed("steps", Text("Steps in a year"), self.model.steps)
        if premium.years:
            inputs.fixed("premium_years", Text("Years of premiums"), premium.years)
        self._instalments, due = self._frequency("premium", premium.frequency)
        self._premium_due = ["[t]<paying_years", *due]
        growth = self._grown("premium_growth", _GROWTH, premium.growth, "([year]-1)")
        formula = only_if(self._premium_due, over(growth, self._instalments))
        column = self.grid.add("premium", words.PREMIUMS, formula, FACTOR, unit=words.PER_PREMIUM)
        payers = self.first_state if premium.waiver else self.everyone
        return Promise("premium", "premium", words.PREMIUMS, column, payers, per_premium=True)

    def _benefit(self, key: str, label: str, benefit: Benefit) -> list[Promise]:
        inputs = self.inputs
        inputs.part(joined(Text("Benefit"), label, by=": "))
        start = guaranteed = "0"
        if benefit.deferred:
            start = inputs.fixed(f"{key}_deferred", Text("Years deferred"), benefit.deferred)
        end = "years"
        if benefit.years:
            end = plus(
                start,
                inputs.fixed(f"{key}_years", Text("Most years of cover"), benefit.years),
            )
        if benefit.guaranteed:
            guaranteed = inputs.fixed(f"{key}_guaranteed", Text("Years guaranteed"), benefit.guaranteed)
        if benefit.on != "surrender":
            self.covers.append(Cover(label, start, end, guaranteed))
        if benefit.is_life_annuity:
            self._annuity_starts.append(start)
        when = self.interest.time("end") if benefit.on == "surrender" else "[t]"
        covered = [*([f"{when}>={start}"] if benefit.deferred else []), f"{when}<{pick('MIN', end, 'years')}"]
        amount = self._sum_insured(key, label, benefit, start)
        promise = Promise(
            key,
            benefit.on,
            label,
            self.grid[key],
            self._shares(key, benefit),
            per_premium=benefit.of == "premiums",
        )
        if benefit.on == "survival":
            made = self._annuity(promise, benefit, amount, covered, Cover(label, start, end, guaranteed))
        elif benefit.on == "maturity":
            made = [self._add(promise, ["[t]=years"], amount)]
        elif benefit.on == "surrender":
            made = [
                self._add(
                    replace(promise, trigger="lapse", timing="end", shares=self.first_state), covered, amount
                )
            ]
        else:
            timing = _CLAIM_TIMINGS.get(benefit.timing, "year_end")
            made = [self._add(replace(promise, trigger=benefit.on, timing=timing), covered, amount)]
        if benefit.increase:
            lowest = f"MIN(0,{','.join(item.amounts.all for item in made)})/amount"
            inputs.rule("priced", filled(_BELOW_ZERO, label), lowest, (-1e-9, 0))
        return made

    def _add(
        self, promise: Promise, conditions: list[str], amount: str, group: str = words.BENEFITS
    ) -> Promise:
        unit, format = (words.PER_PREMIUM, DECIMAL) if promise.per_premium else ("", MONEY)
        column = self.grid.add(
            promise.key, promise.label, only_if(conditions, amount), format, unit=unit, group=group
        )
        return replace(promise, amounts=column, timing=self.interest.timing(promise.timing))

    def _sum_insured(self, key: str, label: str, benefit: Benefit, start: str) -> str:
        inputs, share = self.inputs, "1"
        if benefit.share != (1.0,) or benefit.of != "amount":
            share = inputs.by_year(
                f"{key}_share",
                joined(label, _SHARE_OF[benefit.of]),
                benefit.share,
                (0, LARGEST_SHARE[benefit.of]),
                "[year]",
            )
        if benefit.of == "premiums":
            title = Text("Premiums paid so far")
            paid = self.grid.add(
                "paid", title, "[paid-1]+[premium]", DECIMAL, first="[premium]", unit=words.PER_PREMIUM
            )
            return times(share, paid)
        if benefit.of == "reserve":
            return times(share, f"MAX(0,N([flows_{self.surrender_basis}.zillmer+1]))")
        grown = "([year]-1)" if start == "0" else f"MAX(0,{minus('[year]-1', start)})"
        factors = [share, "amount", self._grown(f"{key}_growth", _GROWTH, benefit.growth, grown)]
        if benefit.decreasing:
            factors.append("1-([year]-1)/years")
        if benefit.loan_rate is not None:
            factors.append(self._loan(key, benefit.loan_rate, benefit.frequency))
        if not benefit.increase:
            return times(*factors)
        title = Text("Yearly increase")
        increase = inputs.number(f"{key}_increase", title, benefit.increase, MONEY, (-MAX_AMOUNT, MAX_AMOUNT))
        return plus(times(*factors), times(increase, grown))

    def _loan(self, key: str, rate: float, frequency: int) -> str:
        name = self.inputs.number(f"{key}_loan_rate", Text("Rate of the loan"), rate, PERCENT, RATE)
        repaid = "[t]"
        if frequency < self.model.steps:
            repayments, _ = self._frequency(key, frequency)
            repaid = over(f"INT({over(times(self.interest.step, repayments), 'steps')})", repayments)
        formula = f"IF({name}=0,1-{repaid}/years,(1-(1+{name})^({repaid}-years))/(1-(1+{name})^-years))"
        label, unit = (
            Text("Loan outstanding"),
            Text("per 1 lent"),
        )
        return self.grid.add(f"{key}_loan", label, formula, FACTOR, unit=unit, group=words.BENEFITS)

    def _shares(self, key: str, benefit: Benefit) -> tuple[str, ...]:
        if benefit.state:
            return tuple(str(int(state == benefit.state)) for state in self.model.product.states)
        if benefit.reversion is None:
            return self.everyone
        label = Text("Share that reverts to the survivor")
        reversion = self.inputs.number(f"{key}_reversion", label, benefit.reversion, PERCENT, SHARE)
        return "1", reversion if benefit.reversion_on == "either-life" else "1", reversion

    def _annuity(
        self, promise: Promise, benefit: Benefit, yearly: str, covered: list[str], cover: Cover
    ) -> list[Promise]:
        arrears = benefit.timing == "arrears"
        payments, due = self._frequency(promise.key, benefit.frequency, arrears)
        promise = replace(promise, trigger="end", timing="end") if arrears else promise
        amount, end = over(yearly, payments), plus(cover.start, cover.guaranteed)
        if not benefit.guaranteed:
            return [self._add(promise, [*covered, *due], amount)]
        label = joined(promise.label, Text("guaranteed"))
        certain = replace(promise, key=f"{promise.key}_certain", label=label, guaranteed_from=cover.start)
        return [
            self._add(certain, [*covered[:-1], f"[t]<{end}", *due], amount),
            self._add(promise, [f"[t]>={end}", covered[-1], *due], amount),
        ]

    def _expense(self, key: str, expense: Expense, bases: list[str]) -> list[Promise]:
        inputs, name = self.inputs, self.model.of_basis(words.CAUSES[expense.kind], bases)
        inputs.part(joined(Text("Expense"), name, by=": "))
        labels = {part: joined(name, word) for part, word in _PARTS.items()}
        sizes = {}
        if expense.fixed:
            sizes["fixed"] = inputs.number(
                f"{key}_fixed", labels["fixed"], expense.fixed, MONEY, (0, MAX_AMOUNT)
            )
        if expense.per_amount:
            share = inputs.number(
                f"{key}_per_amount", labels["per_amount"], expense.per_amount, PERCENT, SHARE
            )
            sizes["per_amount"] = times(share, "amount")
        if any(expense.per_premium):
            sizes["per_premium"] = inputs.by_year(
                f"{key}_per_premium", labels["per_premium"], expense.per_premium, (0, 1.5), "[year]"
            )
        inflation = self._grown(f"{key}_inflation", Text("Inflation"), expense.inflation, "([year]-1)")
        payments, due, payers = self._instalments, self._premium_due, self.premium.shares
        if expense.kind == "administration":
            payments, due = self._frequency(key, expense.frequency)
            due, payers = ["[t]<years", *due], self.everyone
        made = []
        for part, size in sizes.items():
            promise = Promise(
                f"{key}_{part}",
                expense.kind,
                labels[part],
                self.grid[key],
                payers,
                per_premium=part == "per_premium",
                part=part,
            )
            if expense.kind == "acquisition":
                made.append(
                    self._add(replace(promise, shares=self.everyone), ["[t]=0"], size, words.EXPENSES)
                )
            elif promise.per_premium:
                promise = replace(promise, shares=self.premium.shares)
                made.append(
                    self._add(promise, ["[t]<paying_years"], times(size, "[premium]"), words.EXPENSES)
                )
            else:
                made.append(self._add(promise, due, over(times(size, inflation), payments), words.EXPENSES))
        return made

    def _lapses(self, key: str, rates: tuple[float, ...]) -> Ref:
        product, label = self.model.product, Text("Lapse rate")
        self.inputs.part(Text("Lapses"))
        yearly = self.inputs.by_year(key, label, rates, SHARE, "[year]")
        last = pick("MIN", "years" if product.has_surrender_value else "paying_years", *self._annuity_starts)
        due = self._falls_due(self._instalments, product.premium.frequency, arrears=True)
        rate = yearly if self._instalments == "1" else f"1-(1-{yearly})^(1/{self._instalments})"
        formula = only_if([f"{self.interest.time('end')}<{last}", *due], rate)
        note = Text("The share that lapses at the end of a premium period, after deaths.")
        return self.grid.add(key, label, formula, PROBABILITY, note=note)


def _numbered(cause: str, place: int, count: int) -> Text:
    return joined(words.CAUSES[cause], str(place) if count > 1 else None, by=" ")


def _counted(basis: Basis) -> list[tuple[Expense, int]]:
    """Each expense with the number of its twins before it, so that one given twice is paid twice."""
    return [(expense, basis.expenses[:place].count(expense)) for place, expense in enumerate(basis.expenses)]
