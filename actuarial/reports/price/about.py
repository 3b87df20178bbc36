"""What About says of a product: its terms, its bases and the conventions behind the figures."""

from __future__ import annotations

from actuarial.core.quantities import CAUSES
from actuarial.decrements.decrement import Decrement
from actuarial.products.basis import Basis
from actuarial.products.policy import Policy
from actuarial.products.product import Product
from actuarial.products.terms import Benefit
from actuarial.projection.pricing import Pricing
from actuarial.reports.price.model import BASES, DECREMENTS, SIDES, STATES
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
}
_FRACTIONAL = {
    "uniform": Text("Each cause uniform in its own table"),
    "constant-force": Text("Constant force"),
}
_FREQUENCIES = {1: Text("yearly"), 2: Text("half-yearly"), 4: Text("quarterly"), 12: Text("monthly")}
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
    book.fact(Text("Policy"), _policy(result.contract.policy))
    describe_product(book, product, product.bases)
    book.convention(*_CONVENTIONS)


def describe_product(book: Book, product: Product, bases: dict[str, Basis]) -> None:
    """The product's terms and these bases, in words."""
    if product.lives != "single":
        book.fact(Text("Lives"), _LIVES[product.lives])
    for benefit in product.benefits:
        book.fact(joined(Text("Benefit"), CAUSES[benefit.on], by=": "), _benefit(benefit))
    book.fact(SIDES["premiums"], _premium(product))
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


def _policy(policy: Policy) -> Text:
    lives = [
        joined(_SEXES.get(life.sex or ""), Text("aged {age}", age=life.age), by=" ") for life in policy.lives
    ]
    term = Text("term of {years} years", years=policy.term) if policy.term else Text("whole life")
    return joined(
        *lives, term, Text("issued in {year}", year=policy.issue_year) if policy.issue_year else None
    )


def _benefit(benefit: Benefit) -> Text:
    timing = benefit.timing or _DEFAULT_TIMINGS.get(benefit.on)
    shares = _by_year(benefit.share)
    parts = (
        (timing, _TIMINGS.get(timing or "")),
        (benefit.on == "survival", _FREQUENCIES[benefit.frequency]),
        (benefit.state, Text("only while {state}", state=STATES.get(benefit.state or ""))),
        (benefit.deferred, Text("deferred {years} years", years=benefit.deferred)),
        (benefit.years, Text("for at most {years} years", years=benefit.years)),
        (benefit.guaranteed, Text("guaranteed {years} years", years=benefit.guaranteed)),
        (benefit.growth or benefit.increase, Text("changing each year")),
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
    return joined(
        Text("Growing") if premium.growth else Text("Level", context="amount"),
        _FREQUENCIES[premium.frequency],
        Text("for {years} years", years=years) if years else None,
        Text("with waiver") if premium.waiver else None,
    )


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
        (decrement.close, Text("closed after its last age")),
    )
    return joined(*tables, *(text for applies, text in adjustments if applies))
