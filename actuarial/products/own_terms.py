"""A policy's own terms: whether they fit its product, and the product that has them written in."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from actuarial.core.calendar import years_between
from actuarial.products.basis import Basis
from actuarial.products.keys import BadKey
from actuarial.products.policy import Policy
from actuarial.products.product import Product
from actuarial.products.terms import Benefit, Premium
from actuarial.rates.curve import Curve, FlatCurve, SteppedCurve
from actuarial.text import Text, filled

SAYS_NOTHING = {
    **dict.fromkeys(("lump_sum", "balance", "growth", "reversion", "paid_up"), 0),
    **dict.fromkeys(("premium_years", "premium_frequency"), 1),
}
"""What an extract holds in a column that does not apply. It is accepted on a product that the column does not fit."""

_MISFIT = Text("{key} does not fit this product: {reason}. Leave it blank, or name another product.")
_NO_ANNUITY = Text("it pays no life annuity")
_SINGLE = Text("its premium is single")
_RENEWED = Text("each year of renewable cover has its own premium")


def misfits(product: Product) -> dict[str, Text]:
    """The terms that no policy of this product can have, each with the cause."""
    return {key: filled(_MISFIT, key=key, reason=reason) for key, reason in _reasons(product)}


def _reasons(product: Product) -> Iterator[tuple[str, Text]]:
    annuities, life = [b for b in product.benefits if b.on == "survival"], product.life_annuities
    if not product.pays("lump_sum"):
        yield "lump_sum", Text('no benefit has of = "lump_sum"')
    if not product.account:
        yield "balance", Text("it has no account")
    if not annuities:
        yield "growth", _NO_ANNUITY
    elif any(annuity.increase for annuity in annuities):
        yield "growth", Text("its annuity rises by a fixed increase")
    if not life:
        yield "start_date", _NO_ANNUITY
    elif len({(a.deferred, a.frequency, a.timing == "arrears") for a in life}) > 1:
        yield "start_date", Text("its annuities start or are paid on different days")
    if product.lives != "last-survivor" or all(annuity.state for annuity in annuities):
        yield "reversion", Text("it pays no annuity that can pass to a second life")
    elif any(benefit.less_paid for benefit in product.benefits):
        yield "reversion", Text("a sum that falls by the pensions paid needs them paid in full")
    if product.premium.single:
        yield from (("premium_years", _SINGLE), ("premium_frequency", _SINGLE))
    if product.premium.renewable:
        yield from (("premium_years", _RENEWED), ("paid_up", _RENEWED))
    elif product.pays("premiums") and not product.has_single_premium:
        yield "paid_up", Text("it returns the premiums paid, and the day on which they stopped is not known")


def conflicts(product: Product, terms: Mapping[str, Any]) -> Iterator[tuple[Any, str, Text]]:
    """The rules between a policy's terms: whether each is broken, the key to blame, and the cause.

    `terms` has arrays by policy, NaN or NaT where blank. A cause takes the policy's terms as its fields.
    """
    issue, maturity, start = terms["issue_date"], terms["maturity_date"], terms["start_date"]
    until, stepped = terms["interest_until"], ~np.isnan(terms["interest_after"])
    cause = Text(
        "maturity_date, {maturity_date}, is not after the issue date, {issue_date}. Correct one of them."
    )
    yield maturity <= issue, "maturity_date", cause
    cause = Text("start_date, {start_date}, is before the issue date, {issue_date}. Correct one of them.")
    yield start < issue, "start_date", cause
    cause = Text(
        "interest_until, {interest_until}, is not after the issue date, {issue_date}. Correct one of them."
    )
    yield until <= issue, "interest_until", cause
    cause = Text("a stepped rate needs both interest_until and interest_after. Give both or neither.")
    yield np.isnat(until) == stepped, "interest_until", cause
    if not isinstance(product.pricing.interest, FlatCurve):
        cause = Text("interest_until ends one rate, but the product has several. Give the policy's interest.")
        yield stepped & np.isnan(terms["interest"]), "interest", cause
    if product.has_single_premium:
        cause = Text("premium_frequency is {premium_frequency:g}, but the premium is single. Leave it blank.")
        yield (terms["premium_frequency"] > 1) & np.isnan(terms["premium_years"]), "premium_frequency", cause


def with_terms(product: Product, policy: Policy) -> Product:
    """The product as a file would describe it that had this policy's rate, rating, annuity and premiums."""
    given = _fitting(product, policy)
    if not given and not policy.maturity_date:
        return product
    bases = {key: _own_basis(basis, policy) for key, basis in product.bases.items()}
    premiums = PremiumTerms(
        policy.premium_years or 0, policy.premium_frequency or 0, bool(policy.paid_up), "start_date" in given
    )
    own = with_premium_terms(product, premiums)
    return replace(
        own,
        benefits=tuple(_own_benefit(benefit, given) for benefit in own.benefits),
        pricing=bases["basis"],
        reserving=bases.get("reserving", bases["basis"]),
        best_estimate=bases.get("best_estimate"),
        monthly=product.monthly or bool(policy.maturity_date or policy.start_date),
    )


class PremiumTerms(NamedTuple):
    """What a policy says of when its premiums fall due. 0 is blank."""

    years: int = 0
    frequency: int = 0
    paid_up: bool = False
    has_start_date: bool = False


def with_premium_terms(product: Product, terms: PremiumTerms) -> Product:
    """With a start date the life annuities are not deferred: the policy's `Timeline` says when they start."""
    if not any(terms):
        return product
    benefits = (
        each.model_copy(update={"deferred": 0}) if terms.has_start_date and each.is_life_annuity else each
        for each in product.benefits
    )
    return replace(
        product,
        benefits=tuple(benefits),
        premium=_own_premium(product, terms),
        in_payment=product.lapses_in_payment if product.life_annuities else None,
    )


def rated(basis: Basis, rating: float) -> Basis:
    """With every death rate multiplied by a policy's `mortality_scale`."""
    if rating == 1:
        return basis
    scaled: dict[str, Any] = {
        key: replace(decrement, scale=decrement.scale * rating, extra=decrement.extra * rating)
        for key, decrement in basis.decrements.items()
        if key != "disability"
    }
    return replace(basis, **scaled)


def _own_premium(product: Product, terms: PremiumTerms) -> Premium:
    """A paid-up policy is as if bought outright."""
    if terms.paid_up and product.premium.waiver and product.lives == "single":
        return Premium(
            single=False, years=1, waiver=True
        )  # The waiver is what lets cover go on after disability.
    if terms.paid_up or product.premium.single or (product.has_single_premium and not terms.years):
        return Premium(single=True)
    own = {"frequency": terms.frequency} | ({} if product.premium.renewable else {"years": terms.years})
    return product.premium.model_copy(update={"single": False} | {key: n for key, n in own.items() if n})


def _fitting(product: Product, policy: Policy) -> dict[str, Any]:
    """The terms that change the product. One that does not fit it is refused."""
    unfit, keys = misfits(product), policy.model_dump()
    for key, cause in unfit.items():
        if keys[key] not in (None, SAYS_NOTHING.get(key)):
            raise BadKey(("policy", key), cause)
    days = ("issue_date", "maturity_date", "start_date", "interest_until")
    terms = {key: np.array([keys[key]], dtype="datetime64[D]") for key in days}
    numbers = ("interest", "interest_after", "premium_years", "premium_frequency")
    terms |= {key: np.array([keys[key]], dtype=float) for key in numbers}
    for broken, key, cause in conflicts(product, terms):
        if broken[0]:
            raise BadKey(("policy", key), filled(cause, **keys))
    changing = (*numbers, "start_date", "growth", "reversion", "mortality_scale", "paid_up")
    return {key: keys[key] for key in changing if keys[key] is not None and key not in unfit}


def _own_benefit(benefit: Benefit, given: Mapping[str, Any]) -> Benefit:
    if benefit.on != "survival":
        return benefit
    own = {key: given[key] for key in ("growth", *["reversion"] * (not benefit.state)) if key in given}
    return benefit.model_copy(update=own)


def _own_basis(basis: Basis, policy: Policy) -> Basis:
    basis = rated(basis, policy.mortality_scale or 1.0)
    return basis if basis.own_interest else replace(basis, interest=_own_interest(basis.interest, policy))


def _own_interest(curve: Curve, policy: Policy) -> Curve:
    if policy.interest is not None:
        curve = FlatCurve(policy.interest)
    if policy.issue_date and policy.interest_until and isinstance(curve, FlatCurve):
        end = years_between(policy.issue_date, policy.interest_until)
        return SteppedCurve((curve.rate, policy.interest_after or 0.0), (end,))
    return curve
