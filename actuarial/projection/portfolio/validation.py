"""Which rows of one product are in force and fit for it. The causes of refusal are the single-policy engine's."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from actuarial.core.arrays import Dates, Ints, Mask
from actuarial.core.calendar import SAME_TIME
from actuarial.decrements.decrement import Life
from actuarial.errors import InputError
from actuarial.products.cash_flow_schedule import AMOUNT, FIXED
from actuarial.products.keys import MAX_YEARS
from actuarial.projection.contract import check_amounts, years_of_cover
from actuarial.projection.portfolio.arrays import DEAD, FRACTIONS, ModelPoints
from actuarial.projection.portfolio.policies import STATES, Policies, ages, combinations, distinct, durations
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.portfolio.tables import LONGEST, ProductTables, refusal
from actuarial.rates.curve import Curve
from actuarial.text import Text, filled

VALUED, EXPIRED, NOT_YET_ISSUED, REJECTED = range(4)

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
_WRONG_TERM = Text("a term of {term} does not fit the product: {cause}")
_WRONG_BLANK_TERM = Text("a blank term (whole life) does not fit the product: {cause}")
_TOO_LONG = Text("the cover would last over {years} years. Give a term.", years=LONGEST)
_NO_SURVIVOR = Text(
    "on these tables nobody who enters at {age} is still alive {years} years later. "
    "Check the dates, or remove the policy."
)


class RowStatuses:
    """Each row's status, and the cause of each one rejected. A row keeps the first finding against it."""

    def __init__(self, rows: int) -> None:
        self.status = np.zeros(rows, dtype=np.int8)
        self.causes: dict[int, str] = {}

    @property
    def valid(self) -> Mask:
        return self.status == VALUED

    def set_aside(self, which: Mask, status: int) -> None:
        self.status[which & self.valid] = status

    def reject(self, which: Mask, cause: str | Callable[..., str], *columns: Any) -> None:
        """Reject these rows, but for any whose cause turns out to be empty.

        A function gives the cause from a row's values in `columns`, and is called once for the rows that share them.
        """
        rows = np.flatnonzero(which & self.valid)
        cause_of = cache(cause) if callable(cause) else lambda: cause
        for row, *values in zip(rows.tolist(), *(column[rows].tolist() for column in columns), strict=True):
            if text := cause_of(*values):
                self.status[row], self.causes[row] = REJECTED, text


class ValidPoints(NamedTuple):
    """The rows to value. `lives` are the distinct first lives, and any second lives, that `points` index."""

    points: ModelPoints
    lives: list[list[Life]]
    age: Ints


class _InsuredLives(NamedTuple):
    """The rows' first lives, or their second lives: the distinct ones, which of them each row has, and its age."""

    distinct: list[Life]
    of_row: Ints
    age: Ints


class Validation:
    """Gives each row of one product its status, in `statuses`."""

    def __init__(self, tables: ProductTables, policies: Policies, settings: ValuationSettings) -> None:
        self.tables, self.product, self.policies, self.settings = tables, tables.product, policies, settings
        self.statuses = RowStatuses(len(policies))
        self.date = np.datetime64(settings.date, "D")
        self.month, self.offset = durations(np.minimum(policies.issue, self.date), settings.date)

    def valid_points(self) -> ValidPoints | None:
        """The rows that pass every check, if any does. Their premiums are still to be solved."""
        policies, statuses = self.policies, self.statuses
        self._check_second_life()
        statuses.set_aside(policies.issue > self.date, NOT_YET_ISSUED)
        statuses.set_aside((policies.term > 0) & (self.month >= 12 * policies.term), EXPIRED)
        state = self._states()
        insured = [self._lives(policies.birth, policies.female)]
        if self.product.lives != "single":
            insured.append(self._lives(policies.second_birth, policies.second_female))
        if not statuses.valid.any():
            return None
        term = self._terms(insured)
        self._check_tables(insured, term)
        self._check_curves(term)
        self._check_amounts(term)
        if not (valid := statuses.valid).any():
            return None
        points = ModelPoints.unpriced(
            term=term,
            life=insured[0].of_row,
            second_life=insured[-1].of_row,
            state=state,
            month=self.month,
            offset=self.offset,
            amount=policies.amount,
            policy_count=policies.count,
            charged=policies.premium,
        )
        lives = [some.distinct for some in insured]
        return ValidPoints(points if valid.all() else points.take(valid), lives, insured[0].age[valid])

    def _check_second_life(self) -> None:
        is_blank = np.isnat(self.policies.second_birth)
        if self.product.lives == "single":
            self.statuses.reject(~is_blank, _ONE_LIFE)
        else:
            self.statuses.reject(is_blank, lambda: filled(_TWO_LIVES, lives=self.product.lives))

    def _states(self) -> Ints:
        """Each policy's place among the product's states. The dead have expired once their guarantee has."""
        guarantees = [(b.deferred, b.deferred + b.guaranteed) for b in self.product.benefits if b.guaranteed]
        known = {str(name): place for place, name in enumerate(self.product.states)}
        if guarantees:
            known["dead"] = DEAD
        places = [{"": 0, "active": 0, **known}.get(name, -1) for name in STATES]
        state = np.array(places)[self.policies.state]
        self.statuses.reject(
            state < 0,
            lambda given: filled(_NO_SUCH_STATE, state=STATES[given], states=", ".join(known)),
            self.policies.state,
        )
        if guarantees:
            self.statuses.reject((state == DEAD) & (self.month < 12 * min(guarantees)[0]), _NO_GUARANTEE_YET)
            running = [(self.month >= 12 * start) & (self.month < 12 * end) for start, end in guarantees]
            self.statuses.set_aside((state == DEAD) & ~np.any(running, axis=0), EXPIRED)
        return state

    def _lives(self, birth: Dates, female: Mask) -> _InsuredLives:
        """The year of issue tells two lives apart only on generational tables."""
        issue = self.policies.issue
        age = ages(np.where(np.isnat(birth), issue, birth), issue, self.settings.age_basis)
        self.statuses.reject(age > MAX_YEARS, lambda age: filled(_TOO_OLD, age=age), age)
        year = np.zeros_like(age)
        if self.tables.is_generational:
            year = issue.astype("datetime64[Y]").view(np.int64) + 1970
        examples, of_row = combinations(year, age, female, among=self.statuses.valid)
        lives = [Life(int(age[row]), "F" if female[row] else "M", int(year[row]) or None) for row in examples]
        return _InsuredLives(lives, of_row, age)

    def _terms(self, insured: list[_InsuredLives]) -> Ints:
        """Each policy's years of cover. Those of whole life depend on the lives."""
        statuses, term = self.statuses, self.policies.term.copy()
        for years in distinct(term)[0].tolist():
            if cause := refusal(self.product.check_term, years or None):
                wrong = _WRONG_TERM if years else _WRONG_BLANK_TERM
                statuses.reject(term == years, filled(wrong, term=years, cause=cause))
        for_life = (term == 0) & statuses.valid
        examples, lives_of_row = combinations(*(some.of_row for some in insured), among=for_life)
        covers, causes = np.zeros(len(examples), dtype=np.int64), {}
        for index, row in enumerate(examples):
            lives = tuple(some.distinct[some.of_row[row]] for some in insured)
            try:
                covers[index] = years_of_cover(self.product, lives, None)
            except InputError as error:
                causes[index] = error.message
        term[for_life] = covers[lives_of_row[for_life]]
        statuses.reject(term == 0, causes.__getitem__, lives_of_row)
        statuses.reject(term > LONGEST, _TOO_LONG)
        statuses.reject(
            self.month >= 12 * term,
            lambda age, month: filled(_NO_SURVIVOR, age=age, years=month // 12),
            insured[0].age,
            self.month,
        )
        return term

    def _check_tables(self, insured: list[_InsuredLives], term: Ints) -> None:
        for basis in self.product.bases.values():
            for place, (lives, of_row, _) in enumerate(insured):
                reach = np.array([self.tables.yearly(basis, place, life)[1] for life in lives])
                if term.max() > reach.min():
                    cause = partial(refusal, self.tables.exact_rates, basis, place)
                    life = np.fromiter(lives, dtype=object)[of_row]
                    self.statuses.reject(term > reach[of_row], cause, life, term)

    def _check_curves(self, term: Ints) -> None:
        """A basis's own interest runs from issue, and `--curve` from the closing date."""
        needs: list[tuple[Curve, np.ndarray]] = [(self.product.pricing.interest, term)]
        if self.settings.curve is None:
            needs += [(basis.interest, term) for basis in self.product.bases.values()]
        elif self.settings.method == "exact":
            needs.append((self.settings.curve, term - (self.month + FRACTIONS[self.offset]) / 12))
        else:
            needs.append((self.settings.curve, term - self.month // 12))
        for curve, years in needs:
            self.statuses.reject(years > curve.last_term + SAME_TIME, partial(refusal, curve.require), years)

    def _check_amounts(self, term: Ints) -> None:
        """A yearly fall in money may take a small policy's benefit below zero."""
        if not any(benefit.increase < 0 for benefit in self.product.benefits):
            return
        schedule, least = partial(self.tables.schedule, self.product.pricing), np.zeros(term.max() + 1)
        for years in distinct(term[self.statuses.valid])[0].tolist():
            amounts = np.concatenate([stream.amounts for stream in schedule(years).streams], axis=1)
            falling = amounts[:, amounts[FIXED] < 0]
            least[years] = (-falling[FIXED] / np.maximum(falling[AMOUNT], 1e-30)).max(initial=0.0)
        self.statuses.reject(
            self.policies.amount < least[term],
            lambda years, amount: refusal(check_amounts, schedule(years), amount),
            term,
            self.policies.amount,
        )
