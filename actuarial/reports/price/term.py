"""The policy's particulars, and the years of cover that follow from them."""

from __future__ import annotations

from actuarial.products.keys import MAX_AMOUNT, MAX_YEARS
from actuarial.reports.price import words
from actuarial.reports.price.algebra import pick, plus
from actuarial.reports.price.benefits import Promises
from actuarial.reports.price.inputs import Inputs
from actuarial.reports.price.model import PricingBook
from actuarial.reports.price.rates import RatesSheet
from actuarial.reports.toolkit import INTEGER, MONEY
from actuarial.text import Text, filled

AMOUNT = Text("Amount", context="policy")
COVER = Text("Years of cover")

_NO_ROWS = Text("The cover is longer than the {} years that the tables and curves allow. Shorten the term.")
_DEFERRED = Text("{}: the cover ends before this benefit starts. Lengthen the term, or lower the age.")
_GUARANTEE = Text("{}: the guarantee outlasts the term. Lengthen the term.")
_PREMIUMS = Text("Premiums would go on after the cover ends. Change the term.")
_PAST_COVER = Text(
    "Premiums would go on after the age at which disability cover stops. Lower the age or the term."
)


def add_policy(model: PricingBook, inputs: Inputs) -> None:
    """Only those particulars that change the price."""
    product, policy = model.product, model.policy
    bases = product.bases.values()
    inputs.part(Text("Policy"))
    ages = (0, MAX_YEARS)
    inputs.number("age", Text("Age at issue"), policy.age, INTEGER, ages, unit=words.YEARS)
    if any(
        d.depends_on_sex for basis in bases for key, d in basis.decrements.items() if key != "second_death"
    ):
        inputs.sex("sex", Text("Sex"), policy.sex)
    if policy.second_age is not None:
        label = Text("Age of the second life")
        inputs.number("second_age", label, policy.second_age, INTEGER, ages, unit=words.YEARS)
        if any((basis.second_death or basis.death).depends_on_sex for basis in bases):
            inputs.sex("second_sex", Text("Sex of the second life"), policy.second_sex)
    note = "" if policy.term else Text("blank for whole life")
    inputs.number(
        "term",
        Text("Term", context="policy"),
        policy.term,
        INTEGER,
        (1, MAX_YEARS),
        unit=words.YEARS,
        note=note,
    )
    note = Text("sum insured, or an annuity's yearly amount")
    inputs.number("amount", AMOUNT, policy.amount, MONEY, (0.01, MAX_AMOUNT), note=note)
    if any(t.improvement is not None for b in bases for d in b.decrements.values() for t in d.tables):
        inputs.number("issue_year", Text("Year of issue"), policy.issue_year, INTEGER, (1850, 2300))
    inputs.sheet.heading(Text("What it costs"))
    kind = "gross" if product.pricing.expenses else "net"
    inputs.sheet.formula(None, words.PREMIUM_KINDS[kind], f"{kind}_premium", strong=True)
    model.book.show_checks(inputs.sheet)


def add_term(model: PricingBook, inputs: Inputs, rates: RatesSheet, promises: Promises) -> None:
    """Define `years` and `paying_years`, and refuse a term that the engine would."""
    product, sheet = model.product, promises.sheet
    years = term = "term"
    if model.policy.term is None:
        label = Text("Years until the tables have no survivor")
        sheet.formula("lifetime", label, f'IF(well_formed,{rates.lifetime()},"")', INTEGER)
        guarantees = [
            plus(cover.start, cover.guaranteed) for cover in promises.covers if cover.guaranteed != "0"
        ]
        years = f'IF(term="",{pick("MAX", "lifetime", *guarantees)},term)'
        term = 'IF(term="",lifetime,term)'
    sheet.formula("years", COVER, f'IF(well_formed,{years},"")', INTEGER, expect=model.result.contract.term)
    paying = "1" if product.has_single_premium else pick("MIN", promises.paying, "years")
    sheet.formula("paying_years", Text("Years of premiums"), f'IF(well_formed,{paying},"")', INTEGER)

    rates.require_cover()
    inputs.rule("covered", filled(_NO_ROWS, model.span), "years", (1, model.span))
    for cover in promises.covers:
        if cover.start != "0":
            inputs.rule("covered", filled(_DEFERRED, cover.label), f"{term}-{cover.start}", (1, MAX_YEARS))
        if cover.guaranteed != "0":
            left = f"years-({plus(cover.start, cover.guaranteed)})"
            inputs.rule("covered", filled(_GUARANTEE, cover.label), left, (0, MAX_YEARS))
    claims = [benefit for benefit in product.benefits if benefit.on != "surrender"]
    until = rates.disability_until(product.pricing)
    if until and all(benefit.on == "disability" or benefit.state == "disabled" for benefit in claims):
        inputs.rule("covered", _PAST_COVER, f"{until}-age-paying_years", (0, MAX_YEARS))
    last = pick("MIN", pick("MAX", *(cover.end for cover in promises.covers)), "years")
    if not product.has_single_premium and promises.paying != last:
        inputs.rule("covered", _PREMIUMS, f'IF(term="",0,{last}-{promises.paying})', (0, MAX_YEARS))
