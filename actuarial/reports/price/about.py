"""What About says of a product: its terms, its bases and the conventions behind the figures."""

from __future__ import annotations

from actuarial.core.quantities import CAUSES
from actuarial.decrements.decrement import Decrement
from actuarial.products.basis import Basis
from actuarial.products.policy import Policy
from actuarial.products.product import Product
from actuarial.products.terms import Account, Benefit
from actuarial.projection.contract import Contract
from actuarial.projection.pricing import Pricing, own_terms
from actuarial.reports.price.cash_flow_schedule import LESS_PENSIONS
from actuarial.reports.price.model import BASES, DECREMENTS, SIDES, STATES
from actuarial.reports.price.term import DATES
from actuarial.reports.toolkit import PERCENT, Book, in_words
from actuarial.text import Text, filled, joined

_SUMMARY = Text(
    "One policy, from the tables' rates to its premium, reserves and immunization targets. Every figure is a live "
    "formula. This page describes the policy as it was written; Inputs has what the formulas now use."
)
_SEXES = {"M": Text("Man"), "F": Text("Woman")}
_LIVES = {"joint": Text("Two, to the first death"), "last-survivor": Text("Two, to the second death")}
_TIMINGS = {
    "end-of-year": Text("paid at the end of the policy year"),
    "mid-year": Text("paid at mid-year"),
    "end-of-month": Text("paid at the end of the month"),
    "advance": Text("in advance"),
    "arrears": Text("in arrears"),
}
_DEFAULT_TIMINGS = {"death": "end-of-year", "disability": "end-of-year", "survival": "advance"}
_OF = {
    "amount": Text("of the amount"),
    "premiums": Text("of the gross premiums paid"),
    "reserve": Text("of the Zillmer reserve"),
    "lump_sum": Text("of the lump sum"),
    "account": Text("of the account"),
}
_FRACTIONAL = {
    "uniform": Text("Each cause uniform in its own table"),
    "constant-force": Text("Constant force"),
}
_FREQUENCIES = {1: Text("yearly"), 2: Text("half-yearly"), 4: Text("quarterly"), 12: Text("monthly")}
_DATES_ARE_FIXED = Text(
    "Dates enter the formulas as fixed numbers of policy months. To change one, change the product file and write "
    "the workbook again."
)
_ACCOUNT_MONTH = Text(
    "Each month the account takes the premium, pays its charges and the cost of cover, and then earns interest. "
    "Benefits are paid on the balance at the month's end."
)
_CONVENTIONS = (
    Text(
        "Time t is in years from issue. Rates are annual effective. Premiums are paid in advance, and are shown as "
        "the first year's total or the single premium."
    ),
    Text(
        "The reserve stands just before what falls due at t. The fund stands just after: it values the later flows."
    ),
    Text(
        "Durations are modified, for a parallel move of the annual spot rates. Later years use today's forward curve."
    ),
    Text(
        "Rows beyond the term are blank and fill in as it grows. An input that cannot be priced blanks the figures "
        "and shows a warning in red."
    ),
)


def describe(book: Book, result: Pricing) -> None:
    """The title, the product and the conventions."""
    product = result.contract.product
    book.describe(product.name, _SUMMARY)
    book.fact(Text("Policy"), _policy(result.contract))
    describe_terms(book, result.contract.policy)
    describe_product(book, product, product.bases)
    book.convention(*_CONVENTIONS)
    if product.monthly or product.follows_calendar:
        book.convention(_DATES_ARE_FIXED)
    if product.account:
        book.convention(_ACCOUNT_MONTH)


def describe_terms(book: Book, policy: Policy) -> None:
    """The policy's dates, and its own terms where they have changed the product's."""
    for key, label in DATES.items():
        if day := getattr(policy, key):
            book.fact(label, filled("{}", day))
    if terms := own_terms(policy):
        book.fact(Text("The policy's own terms"), joined(*terms))


def describe_product(book: Book, product: Product, bases: dict[str, Basis]) -> None:
    """The product's terms and these bases, in words."""
    if product.lives != "single":
        book.fact(Text("Lives"), _LIVES[product.lives])
    for benefit in product.benefits:
        book.fact(joined(Text("Benefit"), CAUSES[benefit.on], by=": "), _benefit(benefit))
    book.fact(SIDES["premiums"], _premium(product))
    if product.account:
        book.fact(Text("Account"), _account(product.account))
    for key, basis in bases.items():
        which = BASES[key] if len(bases) > 1 else None
        for role, decrement in basis.decrements.items():
            book.fact(joined(DECREMENTS[role], which), _decrement(decrement))
        book.fact(joined(Text("Interest"), which), basis.interest.name)
        book.fact(joined(Text("Within the year"), which), _FRACTIONAL[basis.fractional])
        if basis.expenses:
            kinds = dict.fromkeys(CAUSES[expense.kind] for expense in basis.expenses)
            book.fact(joined(SIDES["expenses"], which), joined(*kinds))
        if basis.lapses:
            book.fact(joined(Text("Lapses"), which), _by_year(basis.lapses))
    if product.pricing.disability and "disabled" not in product.states:
        book.convention(Text("Disability ends the contract."))


def _by_year(shares: tuple[float, ...]) -> Text:
    return joined(*(in_words(share, PERCENT) for share in shares), by="; ")


def _policy(contract: Contract) -> Text:
    policy = contract.policy
    lives = [
        joined(_SEXES.get(life.sex or ""), Text("aged {age}", age=life.age), by=" ") for life in policy.lives
    ]
    term = Text("whole life") if contract.is_for_life else Text("term of {years} years", years=contract.term)
    if not contract.timeline.is_whole_years:
        term = Text("until {day}", day=policy.maturity_date)
    return joined(
        *lives, term, Text("issued in {year}", year=policy.issue_year) if policy.issue_year else None
    )


def _benefit(benefit: Benefit) -> Text:
    timing = benefit.timing or _DEFAULT_TIMINGS.get(benefit.on)
    shares = _by_year(benefit.share)
    parts = (
        (timing, _TIMINGS.get(timing or "")),
        (benefit.on == "survival", _FREQUENCIES[benefit.frequency]),
        (
            benefit.extra_months,
            Text(
                "twice in months {months}", months=joined(*map(str, benefit.extra_months), by=Text(" and "))
            ),
        ),
        (benefit.at_least, Text("at least the amount")),
        (benefit.less_paid, LESS_PENSIONS),
        (benefit.until_start, Text("until the annuity starts")),
        (benefit.certain, Text("whether or not the insured lives")),
        (benefit.state, Text("only while {state}", state=STATES.get(benefit.state or ""))),
        (benefit.deferred, Text("deferred {years} years", years=benefit.deferred)),
        (benefit.years, Text("for at most {years} years", years=benefit.years)),
        (benefit.guaranteed, Text("guaranteed {years} years", years=benefit.guaranteed)),
        (benefit.growth or benefit.increase, Text("changing each year")),
        (benefit.growth_month, Text("from calendar month {month}", month=benefit.growth_month)),
        (benefit.decreasing, Text("falling in equal steps")),
        (benefit.loan_rate is not None, Text("following a loan")),
        (benefit.reversion is not None, Text("reverting to the survivor")),
        (not benefit.accelerated, Text("the other cover goes on")),
    )
    return joined(joined(shares, _OF[benefit.of], by=" "), *(text for applies, text in parts if applies))


def _premium(product: Product) -> Text:
    premium = product.premium
    if product.has_single_premium:
        return Text("Single")
    years = premium.years or product.annuity_start
    shapes = (
        (premium.renewable, Text("Renewed each year")),
        (premium.growth, Text("Growing")),
        (len(premium.share) > 1, Text("By policy year")),
    )
    renewal = {True: Text("renewal guaranteed"), False: Text("renewal not guaranteed"), None: None}
    return joined(
        next((text for applies, text in shapes if applies), Text("Level", context="amount")),
        _FREQUENCIES[premium.frequency],
        Text("for {years} years", years=years) if years else None,
        Text("with waiver") if premium.waiver else None,
        Text("loaded by {share:.2%}", share=premium.frequency_loading) if premium.loading != 1 else None,
        Text("until age {age}", age=premium.until_age) if premium.until_age else None,
        renewal[premium.guaranteed_renewal],
    )


def _account(terms: Account) -> Text:
    charges = Text(
        "Charges: {premium:.2%} of each premium; {fund:.2%} of the balance and {fixed:,.2f} a year",
        premium=terms.premium_charge,
        fund=terms.fund_charge,
        fixed=terms.fixed_charge,
    )
    shared = Text("Profit sharing: {share:.0%} of the forward rate", share=terms.profit_share)
    return joined(charges, shared if terms.profit_share else None, by=". ")


def _decrement(decrement: Decrement) -> Text:
    tables = dict.fromkeys(
        Text("{table} (ages {first} to {last})", table=table.name, first=table.first_age, last=table.last_age)
        for table in decrement.tables
    )
    adjustments = (
        (decrement.depends_on_sex, Text("by sex")),
        (decrement.unisex is not None, Text("unisex, {share:.0%} men", share=decrement.unisex or 0)),
        (decrement.scale != 1, filled("x {:g}", decrement.scale)),
        (decrement.extra, filled("+ {:g}", decrement.extra)),
        (decrement.age_shift, Text("age {shift:+d}", shift=decrement.age_shift)),
        (decrement.by_birth, Text("by year of birth")),
        (decrement.close, Text("closed after its last age")),
    )
    return joined(*tables, *(text for applies, text in adjustments if applies))
