"""The policy's particulars, and the years of cover that follow from them."""

from __future__ import annotations

from actuarial.core import quantities
from actuarial.core.calendar import add_months
from actuarial.products.amounts import Cover
from actuarial.products.keys import MAX_AMOUNT, MAX_YEARS
from actuarial.products.timeline import first_payment_month
from actuarial.reports.blocks.labels import YEARS
from actuarial.reports.price.algebra import pick
from actuarial.reports.price.cash_flow_schedule import ScheduleSheet
from actuarial.reports.price.model import BALANCE, PricingBook
from actuarial.reports.price.rates import RatesSheet
from actuarial.reports.toolkit import DECIMAL, INTEGER, MONEY
from actuarial.text import Text

AMOUNT = Text("Amount", context="policy")
TERM = Text("Term", context="policy")
COVER = Text("Years of cover")
LUMP_SUM = Text("Lump sum")
DATES = {
    "issue_date": Text("Date of issue"),
    "start_date": Text("First payment of the annuity"),
    "maturity_date": Text("Date of maturity"),
    "interest_until": Text("End of the technical rate"),
}

_CALENDAR_YEARS = {
    "issue_year": Text("Year of issue"),
    "birth_year": Text("Year of birth"),
    "second_birth_year": Text("Year of birth of the second life"),
}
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
    if not model.has_fixed_term:
        note = Text("blank for whole life") if model.result.contract.is_for_life else ""
        if product.premium.until_age and not policy.term:
            note = Text("blank to renew as long as the cover allows")
        inputs.number("term", TERM, policy.term, INTEGER, (1, MAX_YEARS), unit=YEARS, note=note)
    if until := product.premium.until_age:
        inputs.number("until_age", Text("Age at which cover stops"), until, INTEGER, ages, unit=YEARS)
    _add_sums(model)
    _add_generations(model)
    _add_dates(model)
    inputs.sheet.heading(Text("What it costs"))
    key = f"{model.result.premium_kinds[-1]}_premium"
    inputs.sheet.formula(None, quantities.label(key), key, strong=True)
    model.book.show_checks(inputs.sheet)


def _add_sums(model: PricingBook) -> None:
    product, policy, inputs, money = model.product, model.policy, model.inputs, (0, MAX_AMOUNT)
    if product.needs_amount:
        note = Text("sum insured, or an annuity's yearly amount")
        inputs.number("amount", AMOUNT, policy.amount, MONEY, (0.01, MAX_AMOUNT), note=note)
    if product.pays("lump_sum"):
        inputs.number("lump_sum", LUMP_SUM, policy.lump_sum or 0.0, MONEY, money)
    if product.account:
        note = Text("the first year's total, or the single premium")
        inputs.number("premium", quantities.CAUSES["premium"], policy.premium, MONEY, money, note=note)
    if product.account and policy.balance is not None:
        note = Text("after the first premium and charges")
        inputs.number("balance", BALANCE, policy.balance, MONEY, money, note=note)


def _add_generations(model: PricingBook) -> None:
    """The calendar years from which generational tables are read."""
    years, lives = {}, model.policy.lives
    for basis in model.product.bases.values():
        used = [(decrement, 0) for key, decrement in basis.decrements.items() if key != "second_death"]
        used += [(basis.second_death or basis.death, 1)] * (len(lives) - 1)
        for decrement, life in used:
            if all(table.improvement is None for table in decrement.tables):
                continue
            if decrement.by_birth and lives[life].birth_year:
                years["second_birth_year" if life else "birth_year"] = lives[life].birth_year
            else:
                years["issue_year"] = model.policy.year_of_issue
    for name, year in years.items():
        model.inputs.number(name, _CALENDAR_YEARS[name], year, INTEGER, (1850, 2300))
    born, issued = [name for name in years if name != "issue_year"], model.policy.year_of_issue
    if born and issued and "issue_year" not in years:
        model.inputs.fixed("issue_year", _CALENDAR_YEARS["issue_year"], issued)
    for name in born if issued else ():
        message = Text(
            "{label}: it does not fit the age at issue. Change them together.", label=_CALENDAR_YEARS[name]
        )
        model.inputs.rule(
            "covered", message, f"issue_year-{name}-{name.replace('birth_year', 'age')}", (-1, 1)
        )


def _add_dates(model: PricingBook) -> None:
    """The policy's dates, and the places in policy months that they fix."""
    inputs, timeline = model.inputs, model.timeline
    inputs.part(Text("Dates"))
    for key, label in DATES.items():
        inputs.day(label, getattr(model.policy, key))
    if model.has_fixed_term:
        inputs.fixed("cover_months", Text("Policy months that start before the cover ends"), timeline.months)
        inputs.fixed("last_part", Text("Part of the last month that is covered"), timeline.last_part, DECIMAL)
    if timeline.annuity and 0 < timeline.annuity.position < 1:
        label = Text("Part of the policy month before the annuity's day")
        inputs.fixed("payment_day", label, timeline.annuity.position, DECIMAL)


def add_term(model: PricingBook, rates: RatesSheet, schedule: ScheduleSheet) -> None:
    """Define `years`, `model.term` and `paying_years`, and refuse a term that the engine would."""
    product, inputs, covers = model.product, model.inputs, schedule.covers
    term = _add_years(model, rates, schedule)
    starts = [cover.start for cover in covers if cover.benefit.is_life_annuity]
    agreed = pick("MIN", *starts) if product.annuity_start else "years"
    if product.premium.years:
        agreed = "premium_years"
    limits = ["1" if product.has_single_premium else agreed, model.term]
    if model.timeline.annuity and not product.has_single_premium:
        limits.append(schedule.deferment())
    format = DECIMAL if model.has_fixed_term or model.timeline.annuity else INTEGER
    paying = f'IF(well_formed,{pick("MIN", *limits)},"")'
    schedule.sheet.formula("paying_years", Text("Years of premiums"), paying, format)

    if product.premium.until_age:
        _require_renewable_age(model)
    rates.require_cover()
    message = Text(
        "The cover is longer than the {years} years that the tables and curves allow. Shorten the term.",
        years=model.span,
    )
    inputs.rule("covered", message, "years", (1, model.span))
    claims = {cover: label for cover, label in covers.items() if cover.benefit.on != "surrender"}
    for cover, label in claims.items():
        _require_time_for(model, cover, label, term)
    until = rates.disability_until(product.pricing)
    if until and all(
        cover.benefit.on == "disability" or cover.benefit.state == "disabled" for cover in claims
    ):
        inputs.rule("covered", _PAST_COVER, f"{until}-age-paying_years", (0, MAX_YEARS))
    if not (product.has_single_premium or model.has_fixed_term or model.timeline.annuity):
        ends = (cover.end if cover.benefit.years else "years" for cover in claims)
        if agreed != (last := pick("MIN", pick("MAX", *ends), "years")):
            inputs.rule("covered", _PREMIUMS, f'IF(term="",0,{last}-{agreed})', (0, MAX_YEARS))


def _add_years(model: PricingBook, rates: RatesSheet, schedule: ScheduleSheet) -> str:
    """Returns the years in which a benefit may start: for whole life, those before any guarantee lengthens them."""
    sheet, years, term = schedule.sheet, "term", "years"
    if model.has_fixed_term:
        exact = 'IF(well_formed,(cover_months-1+last_part)/steps,"")'
        sheet.formula(
            model.term, Text("Years to the maturity date"), exact, DECIMAL, expect=model.timeline.term
        )
        years = "INT((cover_months-1)/steps)+1"
    elif model.product.premium.until_age:
        years = 'IF(term="",until_age-age,MIN(term,until_age-age))'
    elif model.policy.term is None:
        label = Text("Years until the tables have no survivor")
        sheet.formula("lifetime", label, f'IF(well_formed,{rates.lifetime()},"")', INTEGER)
        guarantees = [cover.guarantee_end for cover in schedule.covers if cover.benefit.guaranteed]
        if model.timeline.annuity:
            guarantees = [f"INT((ROUND(({end})*steps,0)-1)/steps)+1" for end in guarantees]
        years = f'IF(term="",{pick("MAX", "lifetime", *guarantees)},term)'
        term = 'IF(term="",lifetime,term)'
    sheet.formula("years", COVER, f'IF(well_formed,{years},"")', INTEGER, expect=model.timeline.years)
    return term


def _require_renewable_age(model: PricingBook) -> None:
    message = Text("The age at issue is past the cover. Lower it.")
    model.inputs.rule("covered", message, "until_age-age", (1, MAX_YEARS))
    if (issue := model.policy.issue_date) and (maturity := model.policy.maturity_date):
        is_cut_short = add_months(issue, model.timeline.months) < maturity
        message = Text("With this age the cover would end on another day. Change it in the product file.")
        model.inputs.rule("covered", message, "until_age-age-years", (0, 0 if is_cut_short else MAX_YEARS))


def _require_time_for(model: PricingBook, cover: Cover, label: Text, term: str) -> None:
    """The rules that the benefit starts, and its guarantee ends, within the term."""
    benefit, inputs = cover.benefit, model.inputs
    starts_late = Text(
        "{benefit}: the cover ends before this benefit starts. Lengthen the term, or lower the age.",
        benefit=label,
    )
    outlasts = Text("{benefit}: the guarantee outlasts the term. Lengthen the term.", benefit=label)
    if model.has_fixed_term:
        return
    if (dates := model.timeline.annuity) and benefit.is_life_annuity:
        first = first_payment_month(benefit, dates)
        last = first + 12 * benefit.guaranteed - 12 // benefit.frequency
        inputs.rule("covered", starts_late, term, (first // 12 + 1, MAX_YEARS))
        if benefit.guaranteed:
            inputs.rule("covered", outlasts, "years", (last // 12 + 1, MAX_YEARS))
        return
    if benefit.deferred:
        inputs.rule("covered", starts_late, f"{term}-{cover.start}", (1, MAX_YEARS))
    if benefit.guaranteed:
        inputs.rule("covered", outlasts, f"years-({cover.guarantee_end})", (0, MAX_YEARS))
