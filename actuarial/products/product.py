"""A product: its benefits and its bases, and the rules that they must meet together."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from math import lcm
from typing import Any, Literal, NoReturn

from actuarial.products.basis import Basis
from actuarial.products.keys import MAX_YEARS, BadKey
from actuarial.products.policy import Policy, SamplePolicy
from actuarial.products.terms import Benefit, Premium, State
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

    def __post_init__(self) -> None:
        if all(benefit.on == "surrender" for benefit in self.benefits):
            raise BadKey(("benefit",), Text("add a [[benefit]] on death, disability, maturity or survival."))
        for name, basis in self.bases.items():
            self._check_basis(name, basis)
        for index, benefit in enumerate(self.benefits):
            self._check_benefit(index, benefit)
        self._check_premium()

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
        if "disabled" in self.states or any(benefit.timing == "end-of-month" for benefit in self.benefits):
            return 12
        expenses = [expense for basis in self.bases.values() for expense in basis.expenses]
        return lcm(
            self.premium.frequency, *(b.frequency for b in self.benefits), *(e.frequency for e in expenses)
        )

    @cached_property
    def annuity_start(self) -> int | None:
        """The policy time at which the first life annuity starts."""
        return min((benefit.deferred for benefit in self.benefits if benefit.is_life_annuity), default=None)

    @cached_property
    def has_single_premium(self) -> bool:
        if self.premium.single is not None:
            return self.premium.single
        return self.annuity_start == 0 and self.premium.years is None

    @property
    def has_surrender_value(self) -> bool:
        return any(benefit.on == "surrender" for benefit in self.benefits)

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
        policy = Policy.checked({**self.sample.model_dump(exclude_none=True), **changes}, at=("policy",))
        if self.lives == "single" and (policy.second_age is not None or policy.second_sex):
            problem = Text('a second life is given. Set lives = "joint" or "last-survivor", or remove it.')
            raise BadKey(("lives",), problem)
        if self.lives != "single" and policy.second_age is None:
            problem = Text("a {lives} contract needs a second life. Add this key.", lives=self.lives)
            raise BadKey(("policy", "second_age"), problem)
        self.check_term(policy.term)
        return policy

    def check_term(self, term: int | None) -> None:
        """Refuse a term in years (None for whole life) that the product's benefits do not fit."""
        for index, benefit in enumerate(self.benefits):
            _check_benefit_term(index, benefit, term)
        cover = self._last_cover(term)
        if not cover or self.has_single_premium:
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
        """Refuse premiums after `disability_until`, where disability is all that the product covers."""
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

    def _check_premium(self) -> None:
        if self.has_single_premium:
            reason = Text("an immediate annuity has a single premium")
            if self.premium.single:
                reason = Text("the premium is single")
            for key in self.premium.model_dump(exclude={"single"}, exclude_defaults=True):
                problem = Text("{reason}. Remove {key}, or set single = false.", reason=reason, key=key)
                raise BadKey(("premium", key), problem)
        elif "waiver" not in self.premium.model_fields_set and any(
            benefit.state in ("first-only", "second-only") for benefit in self.benefits
        ):
            problem = Text(
                "a benefit waits for the first death. Say whether premiums then stop: waiver = true or false."
            )
            raise BadKey(("premium", "waiver"), problem)
        if self.premium.waiver and self.lives == "joint":
            problem = Text("a joint contract already ends at the first death. Remove waiver.")
            raise BadKey(("premium", "waiver"), problem)

    def _check_basis(self, name: str, basis: Basis) -> None:
        def refuse(key: str, problem: Text) -> NoReturn:
            raise BadKey((name, key), problem)

        needs_disability = "disabled" in self.states or any(b.on == "disability" for b in self.benefits)
        disability_annuity = any(b.on == "survival" and b.state == "disabled" for b in self.benefits)
        if self.lives != "single" and (basis.disability or needs_disability):
            refuse(
                "disability",
                Text("two lives with disability are not supported. Price that cover as its own product."),
            )
        if needs_disability and not basis.disability:
            refuse("disability", Text("the product covers disability. Name a table of its rates."))
        if basis.disability_until is not None and not basis.disability:
            refuse("disability_until", Text("there is no disability table. Add one, or remove this key."))
        if basis.disability and basis.disability.close:
            refuse(
                "disability",
                Text("closing this table would invent rates. End the cover with disability_until."),
            )
        if disability_annuity and not basis.disabled_death:
            refuse(
                "disabled_death",
                Text("a disability annuity needs the disabled lives' mortality. Name a table."),
            )
        if basis.disabled_death and "disabled" not in self.states:
            refuse("disabled_death", Text("disability ends this contract. Remove this key."))
        if basis.second_death and self.lives == "single":
            refuse("second_death", Text("there is one life. Set lives, or remove this key."))

    def _check_benefit(self, index: int, benefit: Benefit) -> None:
        if benefit.state and benefit.state not in self.states:
            problem = Text(
                "this contract is never in the state '{state}'. Choose from: {states}.",
                state=benefit.state,
                states=", ".join(self.states),
            )
            raise BadKey(("benefit", index, "state"), problem)
        if benefit.reversion is not None and self.lives != "last-survivor":
            problem = Text('this needs a survivor. Set lives = "last-survivor".')
            raise BadKey(("benefit", index, "reversion"), problem)
        if benefit.on == "disability" and benefit.accelerated and "disabled" in self.states:
            problem = Text(
                "this benefit ends the contract, but a waiver or another benefit needs it to go on. "
                "Set accelerated = false."
            )
            raise BadKey(("benefit", index, "accelerated"), problem)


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
