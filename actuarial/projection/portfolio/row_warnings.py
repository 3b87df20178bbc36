"""Warnings that count the rows of a product."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from actuarial.core.arrays import Mask
from actuarial.products.product import Product
from actuarial.projection.portfolio.model_points import ModelPoints
from actuarial.projection.portfolio.policies import Policies, is_given
from actuarial.projection.portfolio.provisions import Provisions
from actuarial.projection.warnings import has_short_last_period
from actuarial.text import Text

ROW_WARNINGS = {
    "blank term": Text(
        "{product}: rows with a blank term, valued as whole life although the product's sample policy has a term: "
        "{rows}."
    ),
    "given term": Text(
        "{product}: rows whose cover ends at their term, although the product's sample policy is for life: {rows}. "
        "For whole life leave the term blank; the years of premiums are the product's."
    ),
    "renewable term": Text(
        "{product}: rows of renewable cover that ends at their term or maturity date: {rows}. "
        "If that day is only the next renewal, leave it blank."
    ),
    "high premium": Text(
        "{product}: rows whose premium is over twice the tariff's: {rows}. "
        "The column holds one policy's premiums for its first year, or for renewable cover this year."
    ),
    "low premium": Text(
        "{product}: rows whose premium is below the inventory premium that the provision counts on: {rows}. "
        "The column holds a year's premiums, not one instalment; a paid-up policy needs paid_up."
    ),
    "short last period": Text(
        "{product}: rows whose last premium is due in full, although they mature before half its period has run: "
        "{rows}. If it is not due, give premium_years."
    ),
    "premiums in payment": Text(
        "{product}: rows whose premium_years turns the annuity's single premium into yearly ones: {rows}. "
        "If it was bought outright, leave that blank."
    ),
    "paid-up premium": Text("{product}: paid-up rows whose premium is not used: {rows}."),
    "unused amount": Text(
        "{product}: rows whose amount is not used, since nothing is a share of it: {rows}."
    ),
    "unused interest": Text(
        "{product}: rows whose interest sets their premium but not their provision, since [reserving] has a rate "
        "of its own: {rows}."
    ),
    "no growth": Text("{product}: rows with no growth, although the annuity has a growth_month: {rows}."),
    "blank lump sum": Text("{product}: rows with no lump_sum, whose benefit on it pays nothing: {rows}."),
    "blank balance": Text(
        "{product}: rows with no balance, which is worked out from issue at the guaranteed rate: {rows}. "
        "That leaves out any profit share and any other premium."
    ),
    "runs out": Text("{product}: accounts that run out before their term at the guaranteed rate: {rows}."),
    "survivor's pension": Text(
        "{product}: rows with one life left, whose current_amount is read as the survivor's own pension: {rows}."
    ),
    "moved start": Text(
        "{product}: rows whose start_date is not the end of the product's deferment, although another benefit "
        "ends there: {rows}. To end it with the deferment, give it until_start = true in place of years."
    ),
    "negative reserve": Text(
        "{product}: rows whose reserve is negative, so that their provision is floored: {rows}."
    ),
}


def doubtful_terms(product: Product, policies: Policies) -> Iterator[tuple[str, Mask]]:
    """Rows for life on a product whose sample has a term, or the reverse. A wrong term may also expire a row."""
    sample, has_term = product.sample, (policies.term > 0) | is_given(policies.given("maturity_date"))
    if product.premium.until_age:
        yield "renewable term", has_term
    elif sample.term or sample.maturity_date:
        yield "blank term", ~has_term
    elif sample.age is not None:
        yield "given term", has_term


def doubtful_figures(product: Product, points: ModelPoints, found: Provisions) -> Iterator[tuple[str, Mask]]:
    """Of the rows valued."""
    figures, charged, gross = found.figures, points["charged"], points["gross"]
    paying = (
        (figures["pv_premiums"] > 0) | (figures["unearned_premium_provision"] > 0) | product.premium.renewable
    )
    returned = product.pays("premiums")
    yield "low premium", (paying | returned) & (charged < np.minimum(points["inventory"], gross) * 0.99)
    yield "high premium", (paying | returned) & (charged > 2 * gross)
    yield "runs out", found.runs_out
    if not product.account:
        yield "negative reserve", figures["provision_unfloored"] < -1e-6 * figures["pv_benefits"]
        last_due = (points["premium_end"] - 1) // points["premium_period"] * points["premium_period"]
        yield "short last period", has_short_last_period(last_due, points["premium_period"], points.term)
