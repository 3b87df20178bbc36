"""A policy's amount at issue from the one in force, and amounts that a yearly fall would take below zero."""

from __future__ import annotations

import datetime as dt
from functools import partial
from typing import Any

import numpy as np

from actuarial.core.arrays import Floats, Mask
from actuarial.core.calendar import month_and_day, month_number
from actuarial.products.product import Product
from actuarial.products.terms import Benefit
from actuarial.projection.contract import negative_benefit
from actuarial.projection.portfolio.kernel.records import DEAD, MONTHS, Records
from actuarial.projection.portfolio.layout import annuities_of, benefit_shape, follows_term
from actuarial.projection.portfolio.model_points import ModelPoints
from actuarial.projection.portfolio.policies import Policies, distinct, is_given
from actuarial.projection.portfolio.statuses import RowStatuses
from actuarial.text import Text

_NO_ONE_SUM = Text(
    "the product's sums have changed by different rules since issue, so current_amount could be any of them. "
    "Give amount."
)
_NOTHING_IN_FORCE = Text(
    "no amount at issue gives this current_amount under the product's shares and increases. Give amount."
)


def amounts_at_issue(
    product: Product, policies: Policies, points: ModelPoints, date: dt.date, statuses: RowStatuses
) -> Floats:
    """amount = (current_amount - the increases so far) / what 1 at issue has become.

    It is the pension if the product pays one, and else the capital. A share that never changes is left out.
    """
    current = np.where(statuses.valid, policies.given("current_amount"), np.nan)
    is_current = is_given(current)
    if annuities_of(product):
        index, added = _pension_index(product, policies, points, date)
        statuses.doubts["survivor's pension"] = (
            is_current & (points["state"] > 0) & (product.lives != "single")
        )
    else:
        sums = [each for each in product.benefits if "amount" in (each.of, each.at_least)]
        sums = [each for each in sums if each.on != "surrender"] or sums
        (index, added), *others = [_capital_index(product, each, points, is_current) for each in sums] or [
            (np.ones(1), np.zeros(1))
        ]
        for other, its_added in others:
            statuses.reject(
                is_current & ~(np.isclose(other, index) & np.isclose(its_added, added)), _NO_ONE_SUM
            )
    with np.errstate(divide="ignore", invalid="ignore"):
        amount = (current - added) / index
    statuses.reject(is_current & ~((amount > 0) & np.isfinite(amount)), _NOTHING_IN_FORCE)
    return np.where(is_current & statuses.valid, amount, points["amount"])


def _constant_share(benefit: Benefit) -> float:
    return benefit.share[0] if len(benefit.share) == 1 and benefit.share[0] else 1.0


def _capital_index(
    product: Product, benefit: Benefit, points: ModelPoints, rows: Mask
) -> tuple[Floats, Floats]:
    index, added = np.ones(len(points)), np.zeros(len(points))
    terms = points["months"] if follows_term(benefit) else np.full(len(points), MONTHS - 1)
    for months in distinct(terms[rows])[0].tolist() if benefit.of == "amount" else ():
        some = rows & (terms == months)
        share, money = (row[points["month"][some]] for row in benefit_shape(product, benefit, months))
        index[some], added[some] = share / _constant_share(benefit), money / _constant_share(benefit)
    return index, added


def _pension_index(
    product: Product, policies: Policies, points: ModelPoints, date: dt.date
) -> tuple[Floats, Floats]:
    """Of the first annuity that pays in the policy's state: a survivor's current amount is the survivor's pension."""
    annuities, state = annuities_of(product), points["state"]
    index, added = np.ones(len(points)), np.zeros(len(points))
    nominal = _constant_share(annuities[0])
    for place, annuity in reversed(list(enumerate(annuities))):
        records = points.annuities[:, place]
        rises = np.maximum(
            (_month_in_force(annuity, records, policies, points, date) - records["first_rise"]) // 12 + 1, 0
        )
        share = np.array(annuity.share).take(points["month"] // 12, mode="clip")
        reverted = (state == 2) | ((state == 1) & (annuity.reversion_on == "either-life"))
        part = np.where(reverted & (not annuity.state), records["reversion"], 1.0) / nominal
        pays = (state == product.states.index(annuity.state)) if annuity.state else state <= DEAD
        pays |= (state == 0) & (place == 0) & all(each.state for each in annuities)
        index = np.where(pays, part * share * (1 + records["growth"]) ** rises, index)
        added = np.where(pays, part * annuity.increase * rises, added)
    return index, added


def _month_in_force(
    annuity: Benefit, records: Records, policies: Policies, points: ModelPoints, date: dt.date
) -> Any:
    """The policy month whose payment shows the pension in force: the last in advance, and the next in arrears.

    Under a `growth_month` it is the payment of the closing's own calendar month.
    """
    if annuity.growth_month:
        issued = month_and_day(policies.issue)[0]
        return month_number(date) - issued - (records["calendar"] - issued) % 12
    last = np.maximum(points["month"] - (records["position"] > points["gone"]), records["unpaid"] - 1)
    return last + (annuity.timing == "arrears")


def reject_negative(product: Product, points: ModelPoints, statuses: RowStatuses) -> None:
    """A yearly fall in money may take a small policy's benefit below zero."""
    for benefit in (benefit for benefit in product.benefits if benefit.increase < 0):
        first: Any = np.full(len(points), 12 * benefit.deferred)
        end = np.minimum(points["months"], first + 12 * (benefit.years or MONTHS))
        rise = first + 12
        if benefit.on == "survival":
            records = points.annuities[:, annuities_of(product).index(benefit)]
            first, end, rise = records["first"], records["end"], records["first_rise"]
        elif benefit.on == "maturity":
            first = end - 1
        size = points["lump_sum" if benefit.of == "lump_sum" else "amount"]
        lowest = size * min(benefit.share) + benefit.increase * ((end - 1 - rise) // 12 + 1)
        statuses.reject(lowest < 0, partial(_why_negative, benefit), size, first, end, rise)


def _why_negative(benefit: Benefit, amount: float, first: int, end: int, first_rise: int) -> str:
    months = np.arange(first, end, 12 // benefit.frequency)
    share = np.array(benefit.share).take(months // 12, mode="clip")
    paid = amount * share + benefit.increase * np.maximum((months - first_rise) // 12 + 1, 0)
    below = months[paid < -1e-9 * amount]
    return negative_benefit(amount, benefit.on, int(below[0]) // 12 + 1) if below.size else ""
