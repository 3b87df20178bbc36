"""Whether the columns that a row fills in fit its product, and one another."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from actuarial.core.arrays import Mask
from actuarial.products.own_terms import SAYS_NOTHING, conflicts, misfits
from actuarial.products.product import Product
from actuarial.projection.portfolio.policies import TERMS, Policies, is_given
from actuarial.projection.portfolio.statuses import RowStatuses
from actuarial.text import Text, filled

_QUOTED = ("maturity_date", "start_date", "interest_until", "premium_frequency")
_NO_AMOUNT = Text("there is neither amount nor current_amount. Give one of them.")
_NO_PREMIUM = Text("an account's premium is given, never solved. Fill in premium, or paid_up if none is due.")
_NO_BALANCE = Text("the account is paid up, so its balance cannot be worked out from issue. Fill in balance.")


def fitted(product: Product, policies: Policies, statuses: RowStatuses) -> Policies:
    """Reject the rows that do not fit. The others are returned without the columns that say nothing."""
    unfit = misfits(product) if policies.terms else {}
    for key in (key for key in unfit if key in policies.terms):
        says = is_given(policies.terms[key])
        statuses.reject(
            says & (policies.terms[key] != SAYS_NOTHING[key]) if key in SAYS_NOTHING else says, unfit[key]
        )
    if product.has_single_premium:
        unfit["paid_up"] = Text("its premium is single")
        statuses.doubts["premiums in payment"] = policies.given("premium_years") > 1
    kept = {
        key: column for key, column in policies.terms.items() if key not in unfit and is_given(column).any()
    }
    policies = replace(policies, terms=kept)
    if kept:
        terms = {key: policies.given(key) for key in TERMS} | {"issue_date": policies.issue}
        for broken, _, cause in conflicts(product, terms):
            statuses.reject(broken, partial(_cause, cause), policies.issue, *(terms[key] for key in _QUOTED))
    _check_amounts(product, policies, statuses)
    if product.reserving.own_interest and not product.account:
        statuses.doubts["unused interest"] = is_given(policies.given("interest"))
    if any(each.growth_month and not (each.growth or each.increase) for each in product.benefits):
        statuses.doubts["no growth"] = ~is_given(policies.given("growth"))
    return policies


def is_paid_up(policies: Policies) -> Mask:
    return policies.given("paid_up") == 1


def _cause(cause: Text, issue: Any, *quoted: Any) -> Text:
    return filled(cause, issue_date=issue, **dict(zip(_QUOTED, quoted, strict=True)))


def _check_amounts(product: Product, policies: Policies, statuses: RowStatuses) -> None:
    has_amount = is_given(policies.amount) | is_given(policies.given("current_amount"))
    if product.needs_amount:
        statuses.reject(~has_amount, _NO_AMOUNT)
    else:
        statuses.doubts["unused amount"] = has_amount
    if product.pays("lump_sum"):
        statuses.doubts["blank lump sum"] = ~is_given(policies.given("lump_sum"))
    if "paid_up" in policies.terms:
        statuses.doubts["paid-up premium"] = is_paid_up(policies) & (policies.premium > 0)
    if product.account:
        has_balance, paid_up = is_given(policies.given("balance")), is_paid_up(policies)
        is_past = has_balance & (product.has_single_premium and not product.pays("premiums"))
        statuses.reject(paid_up & ~has_balance, _NO_BALANCE)
        statuses.reject(np.isnan(policies.premium) & ~paid_up & ~is_past, _NO_PREMIUM)
        statuses.doubts["blank balance"] = ~has_balance
