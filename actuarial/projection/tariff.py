"""A rate book: one product's premiums by age, term and sex."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, ClassVar

import pandas as pd

from actuarial.conventions import Sex
from actuarial.core.arrays import Floats
from actuarial.decrements.decrement import Life
from actuarial.errors import InputError
from actuarial.products.cash_flow_schedule import CashFlowSchedule, cash_flow_schedule
from actuarial.products.policy import Policy, PolicyTerms
from actuarial.products.product import Product
from actuarial.products.timeline import Timeline
from actuarial.projection.contract import Contract, check_amounts
from actuarial.projection.cover import timeline_of
from actuarial.projection.premiums import Premiums, discounted, equivalence
from actuarial.projection.transitions import transitions
from actuarial.projection.warnings import product_warnings, table_warnings
from actuarial.results import Result, Source
from actuarial.text import Text


@dataclass(frozen=True, eq=False)
class Tariff(Result):
    """A row for each `sex` (none if unisex), `age` and `term`, with the premiums.

    There is no `term` for whole life, or for cover to a date or an age.
    """

    kind: ClassVar[str] = "tariff"

    amount: float
    rates: pd.DataFrame
    notes: tuple[Text, ...] = field(repr=False)
    product: Product = field(repr=False)
    sample: Policy = field(repr=False)
    """Every cell has its dates and its own terms."""

    @property
    def sources(self) -> tuple[Source, ...]:
        return self.product.sources

    def term_in_words(self, term: float | None) -> Text:
        """How long the cover of a column lasts."""
        if term:
            return Text("1 year") if term == 1 else Text("{years:g} years", years=term)
        if day := self.sample.maturity_date:
            return Text("Until {day}", day=day)
        until = self.product.premium.until_age
        return Text("Until age {age}", age=until) if until else Text("Whole life")

    def to_frame(self) -> pd.DataFrame:
        return self.rates

    def content(self) -> dict[str, Any]:
        shared = self.sample.model_dump(include={"issue_date", *PolicyTerms.model_fields}, exclude_none=True)
        content = {
            "product": self.product.name,
            "amount": self.amount,
            "rates": self.rates.to_dict("records"),
        }
        return content | ({"policy": shared} if shared else {})


def rate_book(
    product: Product, sample: Policy, ages: Sequence[int], terms: Sequence[int | None], sex: Sex | None
) -> Tariff:
    """Price every cell, for `sex` or else for each sex that the pricing basis tells apart.

    A second life keeps the sample's sex and its age gap from the first.
    """
    by_sex = any(decrement.depends_on_sex for decrement in product.pricing.decrements.values())
    sexes: Sequence[Sex | None] = ("M", "F") if by_sex and sex is None else (sex,)
    product = replace(product, reserving=product.pricing, best_estimate=None)
    book = _RateBook(product, sample)
    for term in terms if not (sample.maturity_date or product.premium.until_age) else ():
        book.own.check_term(term, has_start_date=bool(sample.start_date))
    sampled = replace(product, sample=sample)
    rows: list[tuple[Any, ...]] = []
    insured: dict[Sex | None, tuple[Life, ...]] = {}
    for sex in sexes:
        for age in ages:
            second_age = None if sample.second_age is None else sample.second_age + age - sample.age
            try:
                policy = sampled.policy(age=age, sex=sex, second_age=second_age)
                cells = zip(terms, book.premiums(policy, terms), strict=True)
                rows += [(sex, age, term, cell.net, cell.inventory, cell.gross) for term, cell in cells]
            except InputError as error:
                raise InputError("at age {age}: {error}", age=age, error=error) from None
            insured[sex] = policy.lives
    columns = ["sex", "age", "term", "net_premium", "inventory_premium", "gross_premium"]
    rates = pd.DataFrame(rows, columns=columns)
    if sample.second_age is not None:
        rates["second_age"] = rates["age"] + sample.second_age - sample.age
    return Tariff(
        sample.amount,
        rates,
        (*table_warnings(product, list(insured.values())), *product_warnings(product)),
        book.own,
        sample,
    )


class _RateBook:
    """The engine of `Contract`, with each term's amounts and each life's probabilities worked out once."""

    def __init__(self, product: Product, sample: Policy) -> None:
        self.product, self.sample = product, sample
        self.own = Contract(product, sample).product
        self.schedule = cache(self._schedule)

    def _schedule(self, timeline: Timeline) -> tuple[CashFlowSchedule, list[Floats]]:
        basis = self.own.pricing
        basis.interest.require(timeline.term)
        schedule = cash_flow_schedule(self.own, basis, timeline, lump_sum=self.sample.lump_sum or 0.0)
        check_amounts(schedule, self.sample.amount)
        return schedule, discounted(schedule, basis.interest)

    def premiums(self, policy: Policy, terms: Sequence[int | None]) -> Iterator[Premiums]:
        own, basis = self.own, self.own.pricing
        policies = [policy.model_copy(update={"term": term}) for term in terms]
        needs_reserve = own.pays("reserve") and basis.lapses
        if needs_reserve or own.premium.renewable or any(benefit.less_paid for benefit in own.benefits):
            yield from (Contract(self.product, each).premiums for each in policies)
            return
        timelines = [timeline_of(own, each) for each in policies]
        probabilities = transitions(own, basis, policy.lives, max(timelines, key=lambda each: each.term))
        for schedule, amounts in map(self.schedule, timelines):
            yield equivalence(schedule, amounts, probabilities.over(schedule.lapses), policy.amount)
