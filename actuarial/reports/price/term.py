"""The policy's particulars, and the years of cover that follow from them."""

from __future__ import annotations

from actuarial.core import quantities
from actuarial.products.keys import MAX_AMOUNT, MAX_YEARS
from actuarial.reports.blocks.labels import YEARS
from actuarial.reports.price.algebra import pick
from actuarial.reports.price.cash_flow_schedule import ScheduleSheet
from actuarial.reports.price.model import PricingBook
from actuarial.reports.price.rates import RatesSheet
from actuarial.reports.toolkit import INTEGER, MONEY
from actuarial.text import Text

AMOUNT = Text("Amount", context="policy")
TERM = Text("Term", context="policy")
COVER = Text("Years of cover")

_PREMIUMS = Text("Premiums would go on after the cover ends. Change the term.")
_PAST_COVER = Text(
    "Premiums would go on after the age at which disability cover stops. Lower the age or the term."
)


def add_policy(model: PricingBook) -> None:
    """Only those particulars that change the price."""
    product, policy, inputs = model.product, model.policy, model.inputs
    bases = product.bases.values()
    inputs.part(Text("Policy"))
    ages = (0, MAX_YEARS)
    inputs.number("age", Text("Age at issue"), policy.age, INTEGER, ages, unit=YEARS)
    if any(
        d.depends_on_sex for basis in bases for key, d in basis.decrements.items() if key != "second_death"
    ):
        inputs.sex("sex", Text("Sex"), policy.sex)
    if policy.second_age is not None:
        label = Text("Age of the second life")
        inputs.number("second_age", label, policy.second_age, INTEGER, ages, unit=YEARS)
        if any((basis.second_death or basis.death).depends_on_sex for basis in bases):
            inputs.sex("second_sex", Text("Sex of the second life"), policy.second_sex)
    note = "" if policy.term else Text("blank for whole life")
    inputs.number("term", TERM, policy.term, INTEGER, (1, MAX_YEARS), unit=YEARS, note=note)
    note = Text("sum insured, or an annuity's yearly amount")
    inputs.number("amount", AMOUNT, policy.amount, MONEY, (0.01, MAX_AMOUNT), note=note)
    if any(t.improvement is not None for b in bases for d in b.decrements.values() for t in d.tables):
        inputs.number("issue_year", Text("Year of issue"), policy.issue_year, INTEGER, (1850, 2300))
    inputs.sheet.heading(Text("What it costs"))
    kind = "gross" if product.pricing.expenses else "net"
    inputs.sheet.formula(None, quantities.label(f"{kind}_premium"), f"{kind}_premium", strong=True)
    model.book.show_checks(inputs.sheet)


def add_term(model: PricingBook, rates: RatesSheet, schedule: ScheduleSheet) -> None:
    """Define `years` and `paying_years`, and refuse a term that the engine would."""
    product, inputs, sheet, covers = model.product, model.inputs, schedule.sheet, schedule.covers
    years = term = "term"
    if model.policy.term is None:
        label = Text("Years until the tables have no survivor")
        sheet.formula("lifetime", label, f'IF(well_formed,{rates.lifetime()},"")', INTEGER)
        guarantees = [cover.guarantee_end for cover in covers if cover.benefit.guaranteed]
        years = f'IF(term="",{pick("MAX", "lifetime", *guarantees)},term)'
        term = 'IF(term="",lifetime,term)'
    sheet.formula("years", COVER, f'IF(well_formed,{years},"")', INTEGER, expect=model.result.contract.term)
    starts = [cover.start for cover in covers if cover.benefit.is_life_annuity]
    agreed = pick("MIN", *starts) if product.annuity_start else "years"
    if product.premium.years:
        agreed = "premium_years"
    paying = "1" if product.has_single_premium else pick("MIN", agreed, "years")
    sheet.formula("paying_years", Text("Years of premiums"), f'IF(well_formed,{paying},"")', INTEGER)

    rates.require_cover()
    message = Text(
        "The cover is longer than the {years} years that the tables and curves allow. Shorten the term.",
        years=model.span,
    )
    inputs.rule("covered", message, "years", (1, model.span))
    claims = {cover: label for cover, label in covers.items() if cover.benefit.on != "surrender"}
    for cover, label in claims.items():
        if cover.benefit.deferred:
            message = Text(
                "{benefit}: the cover ends before this benefit starts. Lengthen the term, or lower the age.",
                benefit=label,
            )
            inputs.rule("covered", message, f"{term}-{cover.start}", (1, MAX_YEARS))
        if cover.benefit.guaranteed:
            message = Text("{benefit}: the guarantee outlasts the term. Lengthen the term.", benefit=label)
            inputs.rule("covered", message, f"years-({cover.guarantee_end})", (0, MAX_YEARS))
    until = rates.disability_until(product.pricing)
    if until and all(
        cover.benefit.on == "disability" or cover.benefit.state == "disabled" for cover in claims
    ):
        inputs.rule("covered", _PAST_COVER, f"{until}-age-paying_years", (0, MAX_YEARS))
    last = pick("MIN", pick("MAX", *(cover.end for cover in claims)), "years")
    if not product.has_single_premium and agreed != last:
        inputs.rule("covered", _PREMIUMS, f'IF(term="",0,{last}-{agreed})', (0, MAX_YEARS))
