"""Which rows of one product are in force and fit for it. The causes of refusal are the single-policy engine's."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from actuarial.core.arrays import Dates, Floats, Ints, Mask
from actuarial.core.calendar import SAME_TIME, month_and_day
from actuarial.decrements.decrement import Life
from actuarial.products.keys import MAX_YEARS
from actuarial.projection.portfolio.annuity_days import annuity_records, by_the_calendar
from actuarial.projection.portfolio.current_amounts import amounts_at_issue, reject_negative
from actuarial.projection.portfolio.kernel.records import DEAD, Records
from actuarial.projection.portfolio.layout import annuities_of, follows_term
from actuarial.projection.portfolio.model_points import ModelPoints
from actuarial.projection.portfolio.own_columns import fitted, is_paid_up
from actuarial.projection.portfolio.policies import STATES, Policies, ages, combinations, distinct, is_given
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.portfolio.statuses import EXPIRED, NOT_YET_ISSUED, RowStatuses
from actuarial.projection.portfolio.tables import ProductTables, RatedLife, refusal
from actuarial.projection.portfolio.timelines import InsuredLives, Timelines
from actuarial.rates.curve import Curve, FlatCurve
from actuarial.text import Text, filled

_ONE_LIFE = Text("a second life is given, but the product covers one. Remove it, or name another product.")
_TWO_LIVES = Text("a {lives} contract needs a second life. Give second_birth_date and second_sex.")
_NO_SUCH_STATE = Text(
    "this product is never in force in the state '{state}'. "
    "Remove the policy if it has ended, or choose from: {states}."
)
_NO_GUARANTEE_YET = Text(
    "the insured is dead and the guarantee has not started, so no annuity is owed. Remove the policy."
)
_TOO_OLD = Text("the age at issue would be {age}. Check the dates.")
_NO_BIRTH = Text('the table is read for the year of birth (generation = "birth"). Give birth_date.')


class ValidPoints(NamedTuple):
    """The rows to value, with what they index: the distinct first lives and any second lives, and terms in months."""

    points: ModelPoints
    lives: list[list[RatedLife]]
    terms: tuple[int, ...]
    age: Ints
    cell: Ints
    """Rows of one cell have one premium rate."""
    paid_up: Mask

    def take(self, which: Mask) -> ValidPoints:
        if which.all():
            return self
        by_row = {name: getattr(self, name)[which] for name in ("age", "cell", "paid_up")}
        return self._replace(points=self.points.take(which), **by_row)


class Validation:
    """Gives each row of one product its status, in `statuses`."""

    def __init__(self, tables: ProductTables, policies: Policies, settings: ValuationSettings) -> None:
        self.tables, self.product, self.settings = tables, tables.product, settings
        self.statuses = RowStatuses(len(policies))
        self.policies = fitted(self.product, policies, self.statuses)
        self._positions: Floats | None = None

    def valid_points(self) -> ValidPoints | None:
        """The rows that pass every check, if any does. Their premiums are still to be solved."""
        policies, statuses, product, date = self.policies, self.statuses, self.product, self.settings.date
        self._check_second_life()
        statuses.set_aside(policies.issue > np.datetime64(date, "D"), NOT_YET_ISSUED)
        timelines = Timelines(self.tables, policies, date, statuses)
        state = self._states()
        insured = [self._lives(policies.birth, policies.female, policies.given("entry_age"))]
        if product.lives != "single":
            insured.append(self._lives(policies.second_birth, policies.second_female, np.nan))
        if not statuses.valid.any():
            return None
        points = self._points(timelines, insured, state)
        self._check_the_dead(points)
        self._check_tables(insured, -(-points["months"] // 12))
        self._check_curves(points)
        if "current_amount" in policies.terms:
            points["amount"][:] = amounts_at_issue(product, policies, points, date, statuses)
        reject_negative(product, points, statuses)
        if not (valid := statuses.valid).any():
            return None
        terms: tuple[int, ...] = ()
        if any(map(follows_term, product.benefits)):
            found, points["shape"][valid] = distinct(points["months"][valid])
            terms = tuple(found.tolist())
        lives, cell = [some.distinct for some in insured], self._cells(points, timelines.variant)
        return ValidPoints(points, lives, terms, insured[0].age, cell, is_paid_up(policies)).take(valid)

    def by_the_calendar(self, points: ModelPoints) -> None:
        """Put the pensions of the valid points on the right side of the closing date. Their premiums are solved."""
        if self._positions is not None:
            valid = self.statuses.valid
            is_dated = is_given(self.policies.terms["start_date"])[valid]
            for place in self._dated_annuities():
                points.annuities["position"][is_dated, place] = self._positions[valid][is_dated]

    def _points(self, timelines: Timelines, insured: list[InsuredLives], state: Ints) -> ModelPoints:
        policies, product = self.policies, self.product
        timeline = timelines.settled(insured)
        columns = {
            "months": timeline.months,
            "last_part": timeline.last_part,
            "month": timelines.month,
            "gone": timelines.gone,
            "life": insured[0].of_row,
            "second_life": insured[-1].of_row,
            "state": state,
            "amount": np.where(np.isnan(policies.amount), 0.0, policies.amount),
            "count": policies.count,
            "charged": policies.premium,
            **timelines.premium_days(timeline),
            **self._own_numbers(timelines),
        }
        annuities: Records = annuity_records(product, policies, timeline)
        if timeline.annuity:
            unpaid, self._positions = by_the_calendar(
                product.life_annuities[0], policies, timeline, self.settings.date
            )
            annuities["unpaid"][:, self._dated_annuities()] = unpaid[:, None]
        return replace(ModelPoints.of(**columns), annuities=annuities)

    def _dated_annuities(self) -> list[int]:
        return [place for place, annuity in enumerate(annuities_of(self.product)) if annuity.is_life_annuity]

    def _own_numbers(self, timelines: Timelines) -> dict[str, np.ndarray]:
        policies, interest, columns = self.policies, self.product.pricing.interest, {}
        if "lump_sum" in policies.terms:
            columns["lump_sum"] = np.nan_to_num(policies.terms["lump_sum"])
        if self.product.account:
            columns["balance"] = policies.given("balance")
            columns["charged"] = np.where(is_paid_up(policies), 0.0, np.nan_to_num(policies.premium))
        if policies.terms.keys() & {"interest", "interest_until"}:
            rate, after = policies.given("interest"), policies.given("interest_after")
            if isinstance(interest, FlatCurve):
                rate = np.where(np.isnan(rate) & is_given(after), interest.rate, rate)
            columns |= {"rate": rate, "rate_after": np.where(np.isnan(after), rate, after)}
            columns["rate_until"] = timelines.months_to(policies.given("interest_until"))
        return columns

    def _cells(self, points: ModelPoints, variant: Ints) -> Ints:
        """A row with a rate, a day or an annuity of its own is a cell of its own."""
        policies, valid = self.policies, self.statuses.valid
        keys = [points["life"], points["months"]]
        keys += [points["second_life"]] * (self.product.lives != "single") + [variant] * bool(variant.any())
        keys += [points.annuities["calendar"][:, 0]] if self.product.follows_calendar else []
        own = points["last_part"] < 1
        for key in policies.terms.keys() & {
            "interest",
            "interest_until",
            "start_date",
            "growth",
            "reversion",
        }:
            own |= is_given(policies.terms[key])
        examples, cell = combinations(*keys, among=valid & ~own)
        return np.where(own, len(examples) + np.cumsum(own), cell) if own.any() else cell

    def _check_second_life(self) -> None:
        is_blank = np.isnat(self.policies.second_birth)
        if self.product.lives == "single":
            self.statuses.reject(~is_blank, _ONE_LIFE)
        else:
            self.statuses.reject(is_blank, lambda: filled(_TWO_LIVES, lives=self.product.lives))

    def _states(self) -> Ints:
        """Each policy's place among the product's states."""
        known = {str(name): place for place, name in enumerate(self.product.states)}
        if any(benefit.guaranteed or benefit.certain for benefit in self.product.benefits):
            known["dead"] = DEAD
        places = [{"": 0, "active": 0, **known}.get(name, -1) for name in STATES]
        state = np.array(places)[self.policies.state]
        self.statuses.reject(
            state < 0,
            lambda given: filled(_NO_SUCH_STATE, state=STATES[given], states=", ".join(known)),
            self.policies.state,
        )
        return state

    def _check_the_dead(self, points: ModelPoints) -> None:
        """They have expired once their guarantee has."""
        is_dead = points["state"] == DEAD
        if not is_dead.any() or any(benefit.certain for benefit in self.product.benefits):
            return
        month, ends = points["month"][:, None], points.annuities["certain_end"]
        has_started = (ends > 0) & (month >= points.annuities["certain_from"])
        self.statuses.reject(is_dead & ~has_started.any(axis=1), _NO_GUARANTEE_YET)
        self.statuses.set_aside(is_dead & ~(has_started & (month < ends)).any(axis=1), EXPIRED)

    def _lives(self, birth: Dates, female: Mask, entry_age: np.ndarray | float) -> InsuredLives:
        """The years of issue and of birth tell two lives apart only on generational tables."""
        issue, has_birth = self.policies.issue, is_given(birth)
        birth = np.where(has_birth, birth, issue)
        age = ages(birth, issue, self.settings.age_basis)
        if not has_birth.all():
            age = np.where(has_birth, age, np.nan_to_num(entry_age)).astype(np.int64)
            self.statuses.reject(~has_birth & self.tables.by_birth, _NO_BIRTH)
        self.statuses.reject(age > MAX_YEARS, lambda age: filled(_TOO_OLD, age=age), age)
        keys: dict[str, Ints | Mask] = {"age": age, "female": female}
        if self.tables.is_generational:
            keys["issued"] = month_and_day(issue)[0] // 12
        if self.tables.by_birth:
            keys["born"] = month_and_day(birth)[0] // 12
        ratings = np.ones(1)
        if "mortality_scale" in self.policies.terms:
            rating = np.nan_to_num(self.policies.terms["mortality_scale"], nan=1.0)
            ratings, keys["rating"] = np.unique(rating, return_inverse=True)
        examples, of_row = combinations(*keys.values(), among=self.statuses.valid)
        found = [{name: int(column[row]) for name, column in keys.items()} for row in examples]
        lives = [
            RatedLife(
                Life(each["age"], "F" if each["female"] else "M", each.get("issued"), each.get("born")),
                float(ratings[each.get("rating", 0)]),
            )
            for each in found
        ]
        return InsuredLives(lives, of_row, age)

    def _check_tables(self, insured: list[InsuredLives], years: Ints) -> None:
        for basis in self.product.bases.values():
            for place, (lives, of_row, _) in enumerate(insured):
                reach = np.array([self.tables.yearly(basis, place, life)[1] for life in lives])
                if years.max() > reach.min():
                    cause = partial(refusal, self.tables.exact_rates, basis, place)
                    life = np.fromiter((each.life for each in lives), dtype=object)[of_row]
                    self.statuses.reject(years > reach[of_row], cause, life, years)

    def _check_curves(self, points: ModelPoints) -> None:
        """A basis's own interest runs from issue, and `--curve` from the closing date."""
        settings, term = self.settings, points.term / 12
        bases = self.product.bases.values() if settings.curve is None else [self.product.pricing]
        unless_own = np.where(np.isnan(points["rate"]), term, 0.0)
        needs: list[tuple[Curve, np.ndarray]] = [
            (b.interest, term if b.own_interest else unless_own) for b in bases
        ]
        left = term - (points.elapsed / 12 if settings.method == "exact" else points["month"] // 12)
        if self.product.premium.guaranteed_renewal is False:
            left = np.minimum(left, 1.0)
        needs += [
            (curve, left) for curve in (settings.curve, *(s.curve for s in settings.scenarios)) if curve
        ]
        for curve, years in needs:
            self.statuses.reject(years > curve.last_term + SAME_TIME, partial(refusal, curve.require), years)
