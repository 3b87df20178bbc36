"""How long a policy's cover lasts, and where its dates fall within it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from actuarial.core.calendar import add_months
from actuarial.decrements.decrement import Life
from actuarial.products.keys import MAX_YEARS, BadKey
from actuarial.products.policy import Policy
from actuarial.products.product import Product
from actuarial.products.timeline import (
    AnnuityDates,
    Timeline,
    annuity_dates,
    end_of_cover,
    first_payment_month,
    payments_end,
)
from actuarial.text import Text, filled

TOO_LONG = Text("the cover would last over {years} years. Give an earlier date.", years=MAX_YEARS)


def timeline_of(product: Product, policy: Policy) -> Timeline:
    """`product` has the policy's own terms. A term or a date that does not fit it is refused."""
    issue, months, last_part = policy.issue_date, 12 * (policy.term or 0), 1.0
    if product.follows_calendar and not issue:
        problem = Text("the annuity follows calendar months. Add this key, or give --issue-date.")
        raise BadKey(("policy", "issue_date"), problem)
    if issue and policy.maturity_date:
        months, last_part = (part.item() for part in end_of_cover(issue, policy.maturity_date))
        if months > 12 * MAX_YEARS:
            raise BadKey(("policy", "maturity_date"), TOO_LONG)
    if until := product.premium.until_age:
        product.check_age(policy.age, None)
        if not 0 < months <= 12 * (until - policy.age):
            months, last_part = 12 * (until - policy.age), 1.0
    term = -(-months // 12) or None
    product.check_term(term, has_start_date=bool(policy.start_date))
    years = years_of_cover(product, policy.lives, term)
    timeline = Timeline(months or 12 * years, last_part, issue.month - 1 if issue else None)
    if issue and policy.start_date:
        annuity = product.life_annuities[0]
        found = annuity_dates(annuity, issue, policy.start_date)
        dates = AnnuityDates(
            int(found.opens), float(found.position), int(found.calendar), int(found.deferment)
        )
        timeline = replace(timeline, annuity=dates)
        if policy.maturity_date:
            end = payments_end(annuity, dates, policy.start_date, policy.maturity_date)
            timeline = replace(timeline, annuity_end=int(end))
        elif not term and first_payment_month(annuity, dates) < timeline.months:
            timeline = replace(timeline, months=max(timeline.months, 12 * guarantee_years(product, dates)))
    for broken, key, cause in timeline_conflicts(product, timeline, product.has_single_premium):
        if broken:
            ends = (
                add_months(issue, timeline.months)
                if issue and not policy.maturity_date
                else policy.maturity_date
            )
            raise BadKey(("policy", key), filled(cause, start_date=policy.start_date, end=ends))
    return timeline


def guarantee_years(product: Product, dates: AnnuityDates) -> Any:
    """The policy years that hold every guaranteed payment."""
    return -(-dates.opens // 12) + max(annuity.guaranteed for annuity in product.life_annuities)


def timeline_conflicts(product: Product, timeline: Timeline, single: Any) -> list[tuple[Any, str, Text]]:
    """As `own_terms.conflicts`, for dates off the anniversary. The timeline's numbers may be arrays by policy."""
    dates, found = timeline.annuity, []
    whole_months = timeline.months - (timeline.last_part < 1)
    outlasts = Text("the guaranteed payments go on after the cover ends, on {end}. Correct the dates.")
    for benefit in product.benefits:
        if dates and benefit.is_life_annuity:
            end = timeline.months if timeline.annuity_end is None else timeline.annuity_end
            first, period = first_payment_month(benefit, dates), 12 // benefit.frequency
            late = Text(
                "start_date, {start_date}, leaves no payment before the cover ends, on {end}. Correct it."
            )
            found.append((first >= end, "start_date", late))
            found.append((first + 12 * benefit.guaranteed - period >= end, "start_date", outlasts))
        elif benefit.guaranteed:
            found.append(
                (12 * (benefit.deferred + benefit.guaranteed) > whole_months, "maturity_date", outlasts)
            )
    if dates:
        early = Text("start_date, {start_date}, leaves no time for premiums. Name a single-premium product.")
        found.append(((dates.deferment == 0) > single, "start_date", early))
    return found


def years_of_cover(product: Product, lives: tuple[Life, ...], term: int | None) -> int:
    """The term; for whole life, the years until no basis has a survivor and no guarantee is left."""
    product.check_age(lives[0].age, term)
    if term is not None:
        return term
    years = 0
    for basis in product.bases.values():
        spans = [basis.death.years_of_life(lives[0])]
        if len(lives) > 1:
            spans.append((basis.second_death or basis.death).years_of_life(lives[1]))
        elif basis.disabled_death:
            spans.append(basis.disabled_death.years_of_life(lives[0]))
        years = max(years, min(spans) if product.lives == "joint" else max(spans))
    for index, benefit in enumerate(product.benefits):
        if benefit.deferred >= years and benefit.on != "surrender":
            problem = Text(
                "nobody aged {age} lives another {years} years on these tables. Shorten it, or lower the age.",
                age=lives[0].age,
                years=benefit.deferred,
            )
            raise BadKey(("benefit", index, "deferred"), problem)
    return max(
        years,
        *(benefit.deferred + benefit.guaranteed for benefit in product.benefits if benefit.on != "surrender"),
    )
