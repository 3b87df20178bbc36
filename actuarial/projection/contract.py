"""A policy with its premium fixed, ready to be projected on any basis."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from actuarial.decrements.decrement import Life
from actuarial.errors import InputError
from actuarial.products.basis import Basis
from actuarial.products.cash_flow_schedule import CashFlowSchedule, cash_flow_schedule
from actuarial.products.keys import BadKey
from actuarial.products.policy import Policy
from actuarial.products.product import Product
from actuarial.projection.premiums import Premiums, discounted, equivalence
from actuarial.projection.projection import Projection
from actuarial.projection.reserves import prospective
from actuarial.projection.transitions import transitions
from actuarial.text import Text


def years_of_cover(product: Product, lives: tuple[Life, ...], term: int | None) -> int:
    """The term; for whole life, the years until no basis has a survivor and no guarantee is left."""
    product.check_age(lives[0].age, term)
    if term is not None:
        return term
    years = 0
    for basis in product.bases.values():
        spans = [basis.death.years_of_life(lives[0])]
        if len(lives) > 1:
            spans.append((basis.second_death or basis.death).years_of_life(lives[1]))
        elif basis.disabled_death:
            spans.append(basis.disabled_death.years_of_life(lives[0]))
        years = max(years, min(spans) if product.lives == "joint" else max(spans))
    for index, benefit in enumerate(product.benefits):
        if benefit.deferred >= years and benefit.on != "surrender":
            problem = Text(
                "nobody aged {age} lives another {years} years on these tables. Shorten it, or lower the age.",
                age=lives[0].age,
                years=benefit.deferred,
            )
            raise BadKey(("benefit", index, "deferred"), problem)
    return max(
        years,
        *(benefit.deferred + benefit.guaranteed for benefit in product.benefits if benefit.on != "surrender"),
    )


def check_amounts(schedule: CashFlowSchedule, amount: float) -> None:
    """Refuse a benefit that a negative `increase` takes below zero."""
    for stream in schedule.streams:
        below = np.flatnonzero((1.0, amount, 0.0) @ stream.amounts < -1e-9 * amount)
        if below.size:
            raise BadKey(
                ("benefit", stream.benefit or 0, "increase"),
                Text(
                    "with an amount of {amount:,.2f} the benefit on {cause} is negative from policy year "
                    "{year}. Make the yearly fall smaller.",
                    amount=amount,
                    cause=stream.cause,
                    year=min(below[0] // schedule.steps_per_year + 1, schedule.term),
                ),
            )


@dataclass(frozen=True, eq=False)
class Contract:
    """A policy of a product. Premiums and surrender values come from the pricing basis, whatever it is valued on."""

    product: Product
    policy: Policy

    @cached_property
    def term(self) -> int:
        return years_of_cover(self.product, self.policy.lives, self.policy.term)

    @cached_property
    def premiums(self) -> Premiums:
        if not self.product.pricing.lapses:
            return self.without_lapses[1]
        return self._solve(self.project(self.product.pricing, premium=0.0))

    @cached_property
    def without_lapses(self) -> tuple[Projection, Premiums]:
        """The pricing basis without lapses, and its premiums: what surrender and paid-up values are taken from."""
        basis = replace(self.product.pricing, lapses=())
        projection = self._project(cash_flow_schedule(self.product, basis, self.term), basis, premium=0.0)
        premiums = self._solve(projection)
        return replace(projection, premium=premiums.gross), premiums

    def project(self, basis: Basis, premium: float | None = None) -> Projection:
        """The policy on this basis, with its gross premium unless another is given."""
        schedule = cash_flow_schedule(self.product, basis, self.term)
        check_amounts(schedule, self.policy.amount)
        if schedule.needs_reserve:
            schedule = schedule.with_reserve(prospective(*self.without_lapses, "zillmer")[0])
        return self._project(schedule, basis, self.premiums.gross if premium is None else premium)

    def _project(self, schedule: CashFlowSchedule, basis: Basis, premium: float) -> Projection:
        probabilities = transitions(self.product, basis, self.policy.lives, self.term).over(schedule.lapses)
        basis.interest.require(self.term)
        return Projection(schedule, probabilities, basis.interest, self.policy.amount, premium)

    def _solve(self, projection: Projection) -> Premiums:
        amounts = discounted(projection.schedule, projection.curve)
        return equivalence(projection.schedule, amounts, projection.transitions, self.policy.amount)


def amount_bought(product: Product, policy: Policy, premium: float) -> float:
    """The amount whose gross premium, as a yearly total, is `premium`.

    By secants: the premium is linear in the amount, but for the floor under surrender values.
    """

    def excess(amount: float) -> float:
        return Contract(product, policy.model_copy(update={"amount": amount})).premiums.gross - premium

    before, amount = 2 * policy.amount, policy.amount
    for _ in range(50):
        gap = excess(amount)
        if abs(gap) <= 1e-12 * premium:
            return amount
        slope = (gap - excess(before)) / (amount - before)
        if not slope > 0:
            break
        before, amount = amount, amount - gap / slope
        if amount <= 0:
            raise InputError(
                "A premium of {premium:,.2f} does not cover the fixed costs and benefits, which need about "
                "{needed:,.2f}. Give a larger --premium.",
                premium=premium,
                needed=premium - amount * slope,
            )
    raise InputError(
        "This product's premium does not rise with its amount. Give --amount in place of --premium."
    )
