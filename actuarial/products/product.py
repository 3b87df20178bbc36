"""A product: its benefits and its bases, and the policies that fit them."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from math import lcm
from typing import Any, Literal

from actuarial.products.basis import Basis
from actuarial.products.consistency import check_product
from actuarial.products.keys import MAX_YEARS, BadKey
from actuarial.products.policy import Policy, SamplePolicy
from actuarial.products.terms import Account, Benefit, Premium, State
from actuarial.rates.curve import Curve
from actuarial.results import Source
from actuarial.text import Text

Lives = Literal["single", "joint", "last-survivor"]


@dataclass(frozen=True, eq=False)
class Product:
    """`reserving` is the same object as `pricing` unless the product has a reserving basis of its own."""

    name: str
    benefits: tuple[Benefit, ...]
    pricing: Basis
    reserving: Basis
    best_estimate: Basis | None = None
    risk_discount: Curve | None = None
    """Discounts profits; the best estimate's interest if None."""
    premium: Premium = field(default_factory=Premium)
    lives: Lives = "single"
    sample: SamplePolicy = field(default_factory=SamplePolicy)
    source: Source | None = None
    account: Account | None = None
    in_payment: bool | None = None
    """As `[lapses]` gives it. `lapses_in_payment` applies the default."""
    monthly: bool = False
    """A policy's dates fall between anniversaries, and need monthly steps."""

    def __post_init__(self) -> None:
        check_product(self)

    @cached_property
    def bases(self) -> dict[str, Basis]:
        """The distinct bases, by their key in the product file."""
        bases = {"basis": self.pricing}
        if self.reserving is not self.pricing:
            bases["reserving"] = self.reserving
        if self.best_estimate:
            bases["best_estimate"] = self.best_estimate
        return bases

    @cached_property
    def states(self) -> tuple[State, ...]:
        """The states in which the contract is in force. It starts in the first.

        Disability ends the contract, unless a waiver or a benefit needs it to go on.
        """
        if self.lives != "single":
            return ("both",) if self.lives == "joint" else ("both", "first-only", "second-only")
        goes_on = any(benefit.state == "disabled" or not benefit.accelerated for benefit in self.benefits)
        return ("active", "disabled") if goes_on or self.premium.waiver else ("active",)

    @cached_property
    def steps_per_year(self) -> int:
        """The coarsest grid that holds every payment. A finer one gives the same values."""
        if self.monthly or self.account or self.follows_calendar:
            return 12
        if "disabled" in self.states or any(benefit.timing == "end-of-month" for benefit in self.benefits):
            return 12
        expenses = [expense for basis in self.bases.values() for expense in basis.expenses]
        return lcm(
            self.premium.frequency, *(b.frequency for b in self.benefits), *(e.frequency for e in expenses)
        )

    @cached_property
    def follows_calendar(self) -> bool:
        """Whether some amount depends on the calendar month."""
        return any(benefit.extra_months or benefit.growth_month for benefit in self.benefits)

    @cached_property
    def life_annuities(self) -> tuple[Benefit, ...]:
        return tuple(benefit for benefit in self.benefits if benefit.is_life_annuity)

    @cached_property
    def annuity_start(self) -> int | None:
        """The policy time at which the first life annuity starts."""
        return min((benefit.deferred for benefit in self.life_annuities), default=None)

    @cached_property
    def has_single_premium(self) -> bool:
        if self.premium.single is not None:
            return self.premium.single
        return self.annuity_start == 0 and self.premium.years is None

    @property
    def has_level_premium(self) -> bool:
        return not (self.premium.growth or self.premium.renewable or len(self.premium.share) > 1)

    @property
    def may_lapse(self) -> bool:
        """Whether it says what a lapse is: with a surrender value, or with rates of lapse."""
        return self.has_surrender_value or any(basis.lapses for basis in self.bases.values())

    @property
    def has_surrender_value(self) -> bool:
        return any(benefit.on == "surrender" for benefit in self.benefits)

    @property
    def lapses_in_payment(self) -> bool:
        if self.in_payment is not None:
            return self.in_payment
        return self.annuity_start == 0 and self.has_surrender_value

    def pays(self, quantity: str) -> bool:
        """Whether some benefit is a share of that quantity of the policy."""
        return any(quantity in (benefit.of, benefit.at_least) for benefit in self.benefits)

    @cached_property
    def needs_amount(self) -> bool:
        """An account may have no use for a sum insured."""
        expenses = (expense for basis in self.bases.values() for expense in basis.expenses)
        return not self.account or self.pays("amount") or any(expense.per_amount for expense in expenses)

    @property
    def _stand_ins(self) -> dict[str, Any]:
        return {} if self.needs_amount else {"amount": 1.0}

    @property
    def sources(self) -> tuple[Source, ...]:
        """The product file and every table and curve that it names."""
        found = [self.source, self.risk_discount.source if self.risk_discount else None]
        for basis in self.bases.values():
            found += [table.source for decrement in basis.decrements.values() for table in decrement.tables]
            found.append(basis.interest.source)
        return tuple(dict.fromkeys(source for source in found if source))

    def premium_years(self, term: int) -> int:
        """The policy years in which premiums fall due."""
        return 1 if self.has_single_premium else min(self.premium.years or self.annuity_start or term, term)

    def policy(self, **changes: Any) -> Policy:
        """The sample policy with these keys changed, checked against the product."""
        policy = Policy.checked({**self._stand_ins, **self.sample.changed(changes)}, at=("policy",))
        if self.lives == "single" and (policy.second_age is not None or policy.second_sex):
            problem = Text('a second life is given. Set lives = "joint" or "last-survivor", or remove it.')
            raise BadKey(("lives",), problem)
        if self.lives == "single" and policy.second_birth_year:
            raise BadKey(
                ("policy", "second_birth_year"), Text("there is one life. Set lives, or remove this key.")
            )
        if self.lives != "single" and policy.second_age is None:
            problem = Text("a {lives} contract needs a second life. Add this key.", lives=self.lives)
            raise BadKey(("policy", "second_age"), problem)
        return policy

    def check_term(self, term: int | None, has_start_date: bool = False) -> None:
        """Refuse a term in years (None for whole life) that the product's benefits do not fit.

        Premiums stop before a `start_date`, so they cannot outlast that annuity.
        """
        for index, benefit in enumerate(self.benefits):
            _check_benefit_term(index, benefit, term)
        cover = self._last_cover(term)
        if not cover or self.has_single_premium or has_start_date:
            return
        paying = self.premium.years or self.annuity_start or term
        if paying is None:
            problem = Text(
                "premiums for life go on after cover ends. Give years = {cover} or fewer.", cover=cover
            )
            raise BadKey(("premium", "years"), problem)
        if paying > cover:
            problem = Text(
                "premiums for {years} years go on after cover ends. Give years = {cover} or fewer.",
                years=paying,
                cover=cover,
            )
            raise BadKey(("premium", "years"), problem)

    def check_age(self, age: int, term: int | None) -> None:
        """Refuse an age past the last renewal, or premiums after `disability_until` where that ends all cover."""
        if (until := self.premium.until_age) is not None and age >= until:
            problem = Text(
                "{age} is past the cover, which stops at {until}. Give a lower age.", age=age, until=until
            )
            raise BadKey(("policy", "age"), problem)
        until = self.pricing.disability_until
        covered = [benefit for benefit in self.benefits if benefit.on != "surrender"]
        if until is None or any(b.on != "disability" and b.state != "disabled" for b in covered):
            return
        if age >= until:
            problem = Text(
                "{age} is past the cover, which stops at {until}. Give a lower age.", age=age, until=until
            )
            raise BadKey(("policy", "age"), problem)
        if self.premium_years(term or MAX_YEARS) > (years := until - age):
            problem = Text(
                "premiums go on after cover ends at age {until}. Give {years} years or fewer.",
                until=until,
                years=years,
            )
            raise BadKey(("premium", "years"), problem)

    def _last_cover(self, term: int | None) -> int | None:
        ends = [b.deferred + b.years if b.years else None for b in self.benefits if b.on != "surrender"]
        if None in ends:
            return term
        last = max(filter(None, ends))
        return min(last, term or last)


def _check_benefit_term(index: int, benefit: Benefit, term: int | None) -> None:
    if term is None:
        if benefit.on == "maturity":
            problem = Text("benefit[{number}] is a maturity benefit. Give a term.", number=index + 1)
            raise BadKey(("policy", "term"), problem)
        if benefit.decreasing or benefit.loan_rate is not None:
            problem = Text("benefit[{number}] is a decreasing benefit. Give a term.", number=index + 1)
            raise BadKey(("policy", "term"), problem)
    elif benefit.deferred >= term and benefit.on != "surrender":
        problem = Text(
            "{deferred} years leave nothing of the term of {term}, which includes them. Lengthen the term.",
            deferred=benefit.deferred,
            term=term,
        )
        raise BadKey(("benefit", index, "deferred"), problem)
    elif benefit.guaranteed and benefit.deferred + benefit.guaranteed > term:
        problem = Text(
            "the guarantee ends in year {end}, the term in {term}. Shorten it, or lengthen the term.",
            end=benefit.deferred + benefit.guaranteed,
            term=term,
        )
        raise BadKey(("benefit", index, "guaranteed"), problem)
