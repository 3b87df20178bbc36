"""Which rows of one product are in force and fit for it. The reasons for refusing are the single-policy engine's."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from actuarial.core.arrays import Dates, Ints, Mask
from actuarial.core.calendar import SAME_TIME
from actuarial.decrements.decrement import Life
from actuarial.errors import InputError
from actuarial.products.cash_flow_schedule import AMOUNT, FIXED
from actuarial.products.keys import MAX_YEARS
from actuarial.projection.contract import check_amounts, years_of_cover
from actuarial.projection.portfolio.arrays import DEAD, FRACTIONS, ModelPoints
from actuarial.projection.portfolio.policies import STATES, Policies, ages, distinct, durations
from actuarial.projection.portfolio.settings import ValuationSettings
from actuarial.projection.portfolio.tables import LONGEST, ProductTables, refusal
from actuarial.rates.curve import Curve
from actuarial.text import Text

VALUED, EXPIRED, NOT_YET_ISSUED, REJECTED = range(4)


class RowStatuses:
    """Each row's status, and the reason for each one rejected. A row keeps the first verdict against it."""

    def __init__(self, rows: int) -> None:
        self.status = np.zeros(rows, dtype=np.int8)
        self.reasons: dict[int, str] = {}

    @property
    def open(self) -> Mask:
        return self.status == VALUED

    def set_aside(self, which: Mask, status: int) -> None:
        self.status[which & self.open] = status

    def reject(self, which: Mask, reason: str | Callable[[int], str]) -> None:
        """Reject these rows, but for any whose reason turns out to be empty."""
        for row in np.flatnonzero(which & self.open).tolist():
            if text := reason if isinstance(reason, str) else reason(row):
                self.status[row], self.reasons[row] = REJECTED, text


@dataclass(frozen=True, eq=False)
class Batch:
    """The rows to value. `lives` are the distinct first lives, and any second lives, that `points` index."""

    points: ModelPoints
    lives: list[list[Life]]
    age: Ints


def validate(
    tables: ProductTables, policies: Policies, settings: ValuationSettings, verdicts: RowStatuses
) -> Batch | None:
    """Give each row its verdict, and prepare those left open. Their premiums are still to be solved."""
    date = np.datetime64(settings.date, "D")
    _check_lives(tables, policies, verdicts)
    verdicts.set_aside(policies.issue > date, NOT_YET_ISSUED)
    month, offset = durations(np.minimum(policies.issue, date), settings.date)
    verdicts.set_aside((policies.term > 0) & (month >= 12 * policies.term), EXPIRED)
    state = _states(tables, policies, month, verdicts)
    people = [(policies.birth, policies.female), (policies.second_birth, policies.second_female)]
    found = [
        _lives(tables, birth, female, policies.issue, settings, verdicts)
        for birth, female in people[: 1 if tables.product.lives == "single" else 2]
    ]
    lives, rows = [some for some, _, _ in found], [row for _, row, _ in found]
    term = _terms(tables, policies, lives, rows, verdicts)
    verdicts.reject(
        month >= 12 * term,
        lambda row: (
            f"on these tables nobody who enters at {found[0][2][row]} is still alive {month[row] // 12} years later. "
            "Check the dates, or remove the policy."
        ),
    )
    _check_tables(tables, lives, rows, term, verdicts)
    _check_curves(tables, settings, term, month, offset, verdicts)
    _check_amounts(tables, policies, term, verdicts)
    keep = verdicts.open
    if not keep.any():
        return None
    money = policies.amount, policies.count, policies.premium, *[np.zeros(len(policies))] * 4
    points = ModelPoints._make((term, rows[0], rows[-1], state, month, offset, *money))
    return Batch(points if keep.all() else points.take(keep), lives, found[0][2][keep])


def _check_lives(tables: ProductTables, policies: Policies, verdicts: RowStatuses) -> None:
    if tables.product.lives == "single":
        reason = "a second life is given, but the product covers one. Remove it, or name another product."
        verdicts.reject(~np.isnat(policies.second_birth), reason)
    else:
        reason = (
            f"a {tables.product.lives} contract needs a second life. Give second_birth_date and second_sex."
        )
        verdicts.reject(np.isnat(policies.second_birth), reason)


def _states(tables: ProductTables, policies: Policies, month: Ints, verdicts: RowStatuses) -> Ints:
    """Each policy's place among the product's states. The dead have expired once their guarantee has."""
    product = tables.product
    guarantees = [(b.deferred, b.deferred + b.guaranteed) for b in product.benefits if b.guaranteed]
    known = {name: place for place, name in enumerate(product.states)} | (
        {"dead": DEAD} if guarantees else {}
    )
    state = np.array([{"": 0, "active": 0, **known}.get(name, -1) for name in STATES])[policies.state]
    verdicts.reject(
        state < 0,
        lambda row: (
            f"this product is never in force in the state '{STATES[policies.state[row]]}'. "
            f"Remove the policy if it has ended, or choose from: {', '.join(known)}."
        ),
    )
    if guarantees:
        reason = (
            "the insured is dead and the guarantee has not started, so no annuity is owed. Remove the policy."
        )
        verdicts.reject((state == DEAD) & (month < 12 * min(guarantees)[0]), reason)
        running = [(month >= 12 * start) & (month < 12 * end) for start, end in guarantees]
        verdicts.set_aside((state == DEAD) & ~np.any(running, axis=0), EXPIRED)
    return state


def _lives(
    tables: ProductTables,
    birth: Dates,
    female: Mask,
    issue: Dates,
    settings: ValuationSettings,
    verdicts: RowStatuses,
) -> tuple[list[Life], Ints, Ints]:
    """The distinct lives, which of them each row is, and each row's age."""
    age = ages(np.where(np.isnat(birth), issue, birth), issue, settings.age_basis)
    verdicts.reject(age > MAX_YEARS, lambda row: f"the age at issue would be {age[row]}. Check the dates.")
    year = (
        issue.astype("datetime64[Y]").view(np.int64) + 1970 if tables.is_generational else np.zeros_like(age)
    )
    first_year = int(year.min())
    codes = ((year - first_year) * LONGEST + age) * 2 + female
    codes, rows = distinct(np.where(verdicts.open, codes, codes[np.argmax(verdicts.open)]))
    lives = [
        Life(code // 2 % LONGEST, "F" if code % 2 else "M", code // 2 // LONGEST + first_year or None)
        for code in codes.tolist()
    ]
    return lives, rows, age


def _terms(
    tables: ProductTables,
    policies: Policies,
    lives: list[list[Life]],
    rows: list[Ints],
    verdicts: RowStatuses,
) -> Ints:
    """Each policy's years of cover."""
    product, term = tables.product, policies.term.copy()
    for years in distinct(term)[0].tolist():
        if reason := refusal(product.check_term, years or None):
            given = f"a term of {years}" if years else "a blank term (whole life)"
            verdicts.reject(
                term == years, Text("{given} does not fit the product: {reason}", given=given, reason=reason)
            )
    for_life = np.flatnonzero((term == 0) & verdicts.open)
    pairs, which = np.unique((rows[0] * len(lives[-1]) + rows[-1])[for_life], return_inverse=True)
    covers, reasons = np.zeros(len(pairs), dtype=np.int64), {}
    for index, pair in enumerate(pairs.tolist()):
        insured = tuple(some[row] for some, row in zip(lives, divmod(pair, len(lives[-1])), strict=False))
        try:
            covers[index] = years_of_cover(product, insured, None)
        except InputError as error:
            reasons[index] = error.message
    term[for_life] = covers[which]
    verdicts.reject(term == 0, lambda row: reasons[which[np.searchsorted(for_life, row)]])
    verdicts.reject(
        term > LONGEST, Text("the cover would last over {longest} years. Give a term.", longest=LONGEST)
    )
    return term


def _check_tables(
    tables: ProductTables, lives: list[list[Life]], rows: list[Ints], term: Ints, verdicts: RowStatuses
) -> None:
    why = cache(lambda *arguments: refusal(tables.exact_rates, *arguments))
    for basis in tables.product.bases.values():
        for place, (some, row_of) in enumerate(zip(lives, rows, strict=True)):
            reach = np.array([tables.yearly(basis, place, life)[1] for life in some])
            if term.max() <= reach.min():
                continue
            short = np.flatnonzero((term > reach[row_of]) & verdicts.open).tolist()
            reasons = {row: why(basis, place, some[row_of[row]], int(term[row])) for row in short}
            verdicts.reject(term > reach[row_of], reasons.__getitem__)


def _check_curves(
    tables: ProductTables,
    settings: ValuationSettings,
    term: Ints,
    month: Ints,
    offset: Ints,
    verdicts: RowStatuses,
) -> None:
    """A basis's own interest runs from issue, and `--curve` from the closing date."""
    product = tables.product
    needs: list[tuple[Curve, np.ndarray]] = [(product.pricing.interest, term)]
    if settings.curve is None:
        needs += [(basis.interest, term) for basis in product.bases.values()]
    else:
        gone = (month + FRACTIONS[offset]) / 12 if settings.method == "exact" else month // 12
        needs.append((settings.curve, term - gone))
    for curve, years in needs:
        beyond = years > curve.last_term + SAME_TIME
        reasons = {row: refusal(curve.require, years[row]) for row in np.flatnonzero(beyond).tolist()}
        verdicts.reject(beyond, reasons.__getitem__)


def _check_amounts(tables: ProductTables, policies: Policies, term: Ints, verdicts: RowStatuses) -> None:
    """A yearly fall in money may take a small policy's benefit below zero."""
    if not any(benefit.increase < 0 for benefit in tables.product.benefits):
        return
    basis, least = tables.product.pricing, np.zeros(term.max() + 1)
    for years in distinct(term[verdicts.open])[0].tolist():
        amounts = np.concatenate([stream.amounts for stream in tables.plan(basis, years).streams], axis=1)
        falling = amounts[:, amounts[FIXED] < 0]
        least[years] = (-falling[FIXED] / np.maximum(falling[AMOUNT], 1e-30)).max(initial=0.0)
    verdicts.reject(
        policies.amount < least[term],
        lambda row: refusal(check_amounts, tables.plan(basis, int(term[row])), policies.amount[row]),
    )
