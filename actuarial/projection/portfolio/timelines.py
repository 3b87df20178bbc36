"""The policy months in which each row's cover, premiums and lapses end. `projection.cover` is the plain twin."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from actuarial.core.arrays import Dates, Floats, Ints, Mask
from actuarial.core.calendar import add_months, months_and_days
from actuarial.errors import InputError
from actuarial.products.keys import MAX_YEARS
from actuarial.products.own_terms import PremiumTerms
from actuarial.products.product import Product
from actuarial.products.timeline import (
    Timeline,
    annuity_dates,
    end_of_cover,
    first_payment_month,
    payments_end,
)
from actuarial.projection.cover import TOO_LONG, guarantee_years, timeline_conflicts, years_of_cover
from actuarial.projection.portfolio.annuity_days import issue_months
from actuarial.projection.portfolio.kernel.records import LONGEST, MONTHS
from actuarial.projection.portfolio.policies import Policies, combinations, durations, is_given
from actuarial.projection.portfolio.statuses import EXPIRED, RowStatuses
from actuarial.projection.portfolio.tables import ProductTables, RatedLife, refusal
from actuarial.text import Text, filled

_WRONG_TERM = Text("a term of {term} does not fit the product: {cause}")
_WRONG_BLANK_TERM = Text("a blank term (whole life) does not fit the product: {cause}")
_NO_TERM = Text("the cover would last over {years} years. Give a term.", years=LONGEST)
_NO_SURVIVOR = Text(
    "on these tables nobody who enters at {age} is still alive {years} years later. "
    "Check the dates, or remove the policy."
)


class InsuredLives(NamedTuple):
    """The rows' first lives, or their second lives: the distinct ones, which of them each row has, and its age."""

    distinct: list[RatedLife]
    of_row: Ints
    age: Ints


class Timelines:
    """Sets aside the rows whose term is over. `variants` are the product with each of the rows' premium terms."""

    def __init__(
        self, tables: ProductTables, policies: Policies, date: dt.date, statuses: RowStatuses
    ) -> None:
        self.product, self.policies, self.statuses = tables.product, policies, statuses
        self.month, self.gone = durations(np.minimum(policies.issue, np.datetime64(date, "D")), date)
        self._months: Ints = 12 * policies.term
        """0 for whole life."""
        self._last_part: Floats = np.ones(len(policies))
        if "maturity_date" in policies.terms:
            has_day = is_given(policies.terms["maturity_date"]) & statuses.valid
            self._months[has_day], self._last_part[has_day] = end_of_cover(
                policies.issue[has_day], policies.terms["maturity_date"][has_day]
            )
            statuses.reject(has_day & (self._months > 12 * MAX_YEARS), TOO_LONG)
        self._expire()
        self._has_start = is_given(policies.given("start_date"))
        self.variants, self.variant = self._variants(tables)

    def settled(self, insured: list[InsuredLives]) -> Timeline:
        """With arrays by row. Whole life and renewable cover end where the lives say. Misfits are rejected."""
        statuses, age, policies = self.statuses, insured[0].age, self.policies
        if until := self.product.premium.until_age:
            statuses.reject(age >= until, partial(_at_age, self.product), age)
            cut = (self._months == 0) | (self._months > 12 * (until - age))
            self._months[cut], self._last_part[cut] = 12 * (until - age[cut]), 1.0
            self._expire()
        self._check_terms()
        for_life = (self._months == 0) & statuses.valid
        self._cover_for_life(insured, for_life)
        timeline: Any = Timeline(self._months, self._last_part)  # type: ignore[arg-type]
        if any(benefit.on == "survival" for benefit in self.product.benefits):
            timeline = replace(timeline, issue_month=issue_months(policies))
        if self._has_start.any():
            timeline = self._with_start(timeline, for_life)
        statuses.reject(timeline.months > 12 * LONGEST, _NO_TERM)
        statuses.reject(
            self.month >= timeline.months,
            lambda age, month: filled(_NO_SURVIVOR, age=age, years=month // 12),
            age,
            self.month,
        )
        self._check_dates(timeline)
        return replace(timeline, months=np.where(statuses.valid, timeline.months, 12))

    def premium_days(self, timeline: Timeline) -> dict[str, Ints]:
        """The fields of a `POINT` that say when premiums and lapses fall. `paying_years` is the plain twin."""
        product = self.product
        deferment: Any = 12 * (product.annuity_start or 0)
        single = self._by_row([each.has_single_premium for each in self.variants])
        paying = self._by_row([12 * each.premium_years(MONTHS) for each in self.variants])
        if timeline.annuity:
            deferment = np.where(self._has_start, timeline.annuity.deferment, deferment)
            paying = np.where(self._has_start & ~single, np.minimum(paying, deferment), paying)
        paying = np.minimum(paying, timeline.months)
        lapsing = timeline.months if product.has_surrender_value else paying * ~single
        if product.life_annuities and not product.lapses_in_payment:
            lapsing = np.minimum(lapsing, deferment)
        if not product.may_lapse:
            lapsing = 0  # The product does not say that a reserve can be forfeited, so no scenario may.
        return {
            "premium_period": self._by_row([12 // each.premium.frequency for each in self.variants]),
            "premium_end": paying,
            "lapse_end": lapsing - 1,
            "deferment": deferment,
        }

    def months_to(self, days: Dates) -> Floats:
        """From issue; 0 where the day is blank."""
        months, left, length = months_and_days(
            self.policies.issue, np.where(np.isnat(days), self.policies.issue, days)
        )
        return months + left / length

    def _by_row(self, by_variant: list[Any]) -> Any:
        return np.array(by_variant)[self.variant if len(by_variant) > 1 else 0]

    def _expire(self) -> None:
        last = self._months - 1
        is_over = (self.month > last) | ((self.month == last) & (self.gone >= self._last_part))
        self.statuses.set_aside((self._months > 0) & is_over, EXPIRED)

    def _variants(self, tables: ProductTables) -> tuple[list[Product], Ints]:
        names = ("premium_years", "premium_frequency", "paid_up")
        if not self.policies.terms.keys() & {*names, "start_date"}:
            return [self.product], np.zeros(len(self.policies), dtype=np.int64)
        keys = [
            *(np.nan_to_num(self.policies.given(name)).astype(np.int64) for name in names),
            self._has_start,
        ]
        examples, variant = combinations(*keys)
        variants = []
        for index, row in enumerate(examples):
            terms = PremiumTerms(int(keys[0][row]), int(keys[1][row]), bool(keys[2][row]), bool(keys[3][row]))
            cause = refusal(tables.variant, terms)
            self.statuses.reject((variant == index) & bool(cause), cause)
            variants.append(self.product if cause else tables.variant(terms))
        return variants, variant

    def _check_terms(self) -> None:
        years = np.where(self.statuses.valid, -(-self._months // 12), 0)
        examples, kind = combinations(years, self.variant, among=self.statuses.valid)
        causes = [
            refusal(
                self.variants[self.variant[row]].check_term, int(years[row]) or None, self._has_start[row]
            )
            for row in examples
        ]
        if any(causes):
            self.statuses.reject(
                np.array([bool(cause) for cause in causes])[kind],
                lambda kind, term: filled(
                    _WRONG_TERM if term else _WRONG_BLANK_TERM, term=term, cause=causes[kind]
                ),
                kind,
                years,
            )

    def _cover_for_life(self, insured: list[InsuredLives], for_life: Mask) -> None:
        examples, kind = combinations(self.variant, *(some.of_row for some in insured), among=for_life)
        covers, causes = np.zeros(len(examples), dtype=np.int64), {}
        for index, row in enumerate(examples):
            lives = tuple(some.distinct[some.of_row[row]].life for some in insured)
            try:
                covers[index] = years_of_cover(self.variants[self.variant[row]], lives, None)
            except InputError as error:
                causes[index] = error.message
        self._months[for_life] = 12 * covers[kind[for_life]]
        self.statuses.reject(self._months == 0, causes.__getitem__, kind)

    def _with_start(self, timeline: Any, for_life: Mask) -> Timeline:
        policies, annuity, months = self.policies, self.product.life_annuities[0], timeline.months
        start = np.where(self._has_start, policies.terms["start_date"], policies.issue)
        dates = annuity_dates(annuity, policies.issue, start)
        goes_on = for_life & self._has_start & (first_payment_month(annuity, dates) < months)
        months = np.where(goes_on, np.maximum(months, 12 * guarantee_years(self.product, dates)), months)
        has_day = is_given(maturity := policies.given("maturity_date"))
        end = np.where(
            has_day, payments_end(annuity, dates, start, np.where(has_day, maturity, start)), months
        )
        # A benefit that lasted as long as the product's deferment was probably meant to end with it.
        deferred = self.product.annuity_start
        if deferred and any(
            b.on != "survival" and b.years and b.deferred + b.years == deferred for b in self.product.benefits
        ):
            self.statuses.doubts["moved start"] = self._has_start & (dates.deferment != 12 * deferred)
        return replace(timeline, months=months, annuity=dates, annuity_end=end)

    def _check_dates(self, timeline: Timeline) -> None:
        policies = self.policies
        if not policies.terms.keys() & {"start_date", "maturity_date"}:
            return
        single = self._by_row([each.has_single_premium for each in self.variants])
        end, start = policies.given("maturity_date"), policies.given("start_date")
        end = np.where(is_given(end), end, add_months(policies.issue, np.clip(timeline.months, 0, MONTHS)))
        for rows, some in ((self._has_start, timeline), (~self._has_start, replace(timeline, annuity=None))):
            for broken, _, cause in timeline_conflicts(self.product, some, single) if rows.any() else ():
                self.statuses.reject(broken & rows, partial(_on_days, cause), start, end)


def _at_age(product: Product, age: int) -> str:
    return refusal(product.check_age, age, None)


def _on_days(cause: Text, start: dt.date, end: dt.date) -> Text:
    return filled(cause, start_date=start, end=end)
