"""A policy with its premium fixed, ready to be projected on any basis."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.errors import InputError
from actuarial.products.basis import Basis
from actuarial.products.cash_flow_schedule import CashFlowSchedule, cash_flow_schedule
from actuarial.products.keys import BadKey
from actuarial.products.own_terms import with_terms
from actuarial.products.policy import Policy
from actuarial.products.product import Product
from actuarial.products.timeline import Timeline
from actuarial.projection.account import Balances, Opening, credited_growth, roll_account
from actuarial.projection.cover import timeline_of
from actuarial.projection.premiums import Premiums, discounted, equivalence, given_premium, renewal_premiums
from actuarial.projection.projection import BENEFITS, Projection
from actuarial.projection.reserves import prospective
from actuarial.projection.transitions import step_rates, transitions
from actuarial.text import Text


def check_amounts(schedule: CashFlowSchedule, amount: float) -> None:
    """Refuse a benefit that a negative `increase` takes below zero."""
    for stream in schedule.streams:
        below = np.flatnonzero((1.0, amount, 0.0) @ stream.amounts < -1e-9 * amount)
        if below.size:
            year = min(below[0] // schedule.steps_per_year + 1, schedule.term)
            raise BadKey(
                ("benefit", stream.benefit or 0, "increase"), negative_benefit(amount, stream.cause, year)
            )


def negative_benefit(amount: float, cause: str, year: int) -> Text:
    return Text(
        "with an amount of {amount:,.2f} the benefit on {cause} is negative from policy year "
        "{year}. Make the yearly fall smaller.",
        amount=amount,
        cause=cause,
        year=year,
    )


@dataclass(frozen=True, eq=False)
class Contract:
    """A policy of a product. Premiums and surrender values come from the pricing basis, whatever it is valued on."""

    as_filed: Product
    policy: Policy
    charged: float | None = None
    """The first year's premium really paid, where it is not the tariff's. It is the one that is returned."""
    annuity_position: float | None = None
    """Where a closing's calendar moves a dated annuity within its months. The premiums stay as they were solved."""

    @cached_property
    def product(self) -> Product:
        """The product with the policy's own terms."""
        product = with_terms(self.as_filed, self.policy)
        if product.account and self.policy.premium is None:
            raise BadKey(
                ("policy", "premium"), Text("an account's premium is given. Add this key, or --premium.")
            )
        if not product.account and self.policy.premium is not None:
            raise BadKey(("policy", "premium"), Text("only an account's premium is given. Remove this key."))
        return product

    @cached_property
    def timeline(self) -> Timeline:
        timeline = timeline_of(self.product, self.policy)
        if self.annuity_position is None or not timeline.annuity:
            return timeline
        return replace(timeline, annuity=timeline.annuity._replace(position=self.annuity_position))

    @property
    def term(self) -> int:
        """The policy years of cover, of which the last may be cut short."""
        return self.timeline.years

    @property
    def is_for_life(self) -> bool:
        return not (self.policy.term or self.policy.maturity_date or self.product.premium.until_age)

    @cached_property
    def premiums(self) -> Premiums:
        return self._solve(self.product.pricing) if self.product.pricing.lapses else self.without_lapses[1]

    @cached_property
    def renewals(self) -> list[Premiums]:
        """Each policy year's premiums, for renewable cover."""
        basis = self.product.pricing
        schedule = self._laid_out(basis)
        return renewal_premiums(self._projection(schedule, basis, 0.0))

    @cached_property
    def without_lapses(self) -> tuple[Projection, Premiums]:
        """The pricing basis without lapses, and its premiums: what surrender and paid-up values are taken from."""
        basis = replace(self.product.pricing, lapses=())
        premiums = self._solve(basis)
        return self._unsurrendered(basis, premiums.gross), premiums

    @cached_property
    def zillmer_reserve(self) -> Floats:
        """By state and step, on the pricing basis without lapses: the reserve that a surrender value may follow."""
        projection, premiums = self.without_lapses
        reserve = prospective(projection, premiums, "zillmer")
        if self.charged is not None:
            returning = self._unsurrendered(replace(self.product.pricing, lapses=()), self.charged)
            reserve += returning.values(BENEFITS) - projection.values(BENEFITS)
        return reserve

    def project(
        self,
        basis: Basis,
        premium: float | None = None,
        *,
        surrendering: int = 0,
        start: Opening | None = None,
    ) -> Projection:
        """The policy on this basis, with its gross premium unless another is given.

        Surrender values follow the reserve of the state `surrendering`. An account rolls from `start`.
        """
        projection = self._unsurrendered(basis, self.premiums.gross if premium is None else premium, start)
        if not projection.schedule.needs_reserve:
            return projection
        return replace(
            projection, schedule=projection.schedule.with_reserve(self.zillmer_reserve[surrendering])
        )

    def _laid_out(self, basis: Basis) -> CashFlowSchedule:
        schedule = cash_flow_schedule(
            self.product, basis, self.timeline, lump_sum=self.policy.lump_sum or 0.0
        )
        check_amounts(schedule, self.policy.amount)
        basis.interest.require(self.timeline.term)
        return schedule

    def _projection(self, schedule: CashFlowSchedule, basis: Basis, premium: float) -> Projection:
        probabilities = transitions(self.product, basis, self.policy.lives, self.timeline).over(
            schedule.lapses
        )
        return Projection(schedule, probabilities, basis.interest, self.policy.amount, premium)

    def _unsurrendered(self, basis: Basis, premium: float, start: Opening | None = None) -> Projection:
        """With every amount in money but for surrender values that follow the reserve."""
        amount = self.policy.amount
        schedule = self._laid_out(basis).less_pensions(amount, premium)
        if self.product.premium.renewable:
            by_year = np.array([year.gross for year in self.renewals])
            schedule = schedule.with_premiums(by_year / by_year[0])
        if not self.product.account:
            return self._projection(schedule, basis, premium)
        balances = self._account(schedule, basis, premium, start or Opening(balance=self.policy.balance))
        projection = self._projection(
            schedule.with_account(balances.closing, balances.running, amount), basis, premium
        )
        ended = replace(projection.transitions, in_force=projection.transitions.in_force * balances.running)
        return replace(projection, transitions=ended, account=balances)

    def _account(self, schedule: CashFlowSchedule, basis: Basis, premium: float, start: Opening) -> Balances:
        pricing = self.product.pricing
        deaths = step_rates(pricing.death.rates(self.policy.lives[0], self.term), 12, pricing.fractional)
        market = start.curve or basis.interest.seen_from(start.elapsed)
        growth = credited_growth(schedule.times, pricing.interest, market, basis.profit_share, start.elapsed)
        balances = roll_account(schedule, self.policy.amount, premium, deaths, growth, start)
        if not balances.running[0]:
            problem = Text(
                "{premium:,.2f} does not meet the first month's charges. Raise it.", premium=premium
            )
            raise BadKey(("policy", "premium"), problem)
        return balances

    def _solve(self, basis: Basis) -> Premiums:
        if self.annuity_position is not None:
            return replace(self, annuity_position=None)._solve(basis)
        if self.product.premium.renewable:
            return self.renewals[0]
        if self.policy.premium is not None:
            return given_premium(self._projection(self._laid_out(basis), basis, self.policy.premium))
        tariff = self if self.charged is None else replace(self, charged=None)
        project = tariff.project if basis.lapses else self._unsurrendered
        # A sum that falls by the pensions paid is a broken line in the premium: each round solves one piece of it.
        falls = any(benefit.less_paid and benefit.of == "premiums" for benefit in self.product.benefits)
        gross = 0.0
        for _ in range(100):
            projection = project(basis, gross)
            amounts = discounted(projection.schedule, projection.curve)
            premiums = equivalence(projection.schedule, amounts, projection.transitions, self.policy.amount)
            before, gross = gross, premiums.gross / self.product.premium.loading
            if not falls or abs(gross - before) <= 1e-13 * gross:
                break
        return premiums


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
