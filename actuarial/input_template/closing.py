"""The sheets of a closing: its settings, policies, curve, bonds and holdings."""

from __future__ import annotations

from dataclasses import replace

from actuarial.input_template.fields import FREQUENCIES, SEXES, STATES, YES_NO, Page, ask, codes, words
from actuarial.input_template.products import PRODUCT
from actuarial.text import Text

_METHODS = words(Text("cash-flow", context="choice"), Text("duration", context="choice"))

SETTINGS = Page(
    Text("Settings"),
    Text("One row of choices for the whole run."),
    (
        ask(Text("date", context="heading"), "date", Text("Needed to value policies and to buy bonds.")),
        ask(
            Text("discount", context="heading"),
            "text",
            Text("What the provision is discounted on. Blank for each product's own interest."),
            words(Text("curve", context="choice"), Text("product", context="choice")),
        ),
        ask(
            Text("strategy", context="heading"),
            "text",
            Text("How the bonds must match. Blank for the legal test, or else duration."),
            _METHODS
            | words(
                Text("horizon", context="choice"),
                Text("dynamic", context="choice"),
                Text("key-rate", context="choice"),
                Text("min-ria", context="choice"),
            ),
        ),
        ask(
            Text("test", context="heading"),
            "text",
            Text("The method that the bonds are bought to pass. Blank tests both, and buys for neither."),
            _METHODS,
        ),
        ask(
            Text("rules", context="heading"),
            "text",
            Text("Blank for the Orden of 2007."),
            codes("2007", "1998") | words(Text("review-2013", context="choice")),
        ),
        ask(
            Text("key_terms", context="heading"),
            "text",
            Text("The years between the first and last flows, as 5; 10; 20. Blank for every two years."),
        ),
        ask(
            Text("reinvest", context="heading"),
            "rate",
            Text("Without it, cash-flow matching is not assessed."),
        ),
        ask(
            Text("general_rate", context="heading"),
            "rate",
            Text("The reserving rate after a breach, to show its cost."),
        ),
        ask(
            Text("premium_rate", context="heading"),
            "rate",
            Text("Caps the reserving rate under duration matching."),
        ),
        ask(Text("max_ria", context="heading"), "number", Text("A cap on immunization risk, in years.")),
        ask(
            Text("extrapolate", context="heading"),
            "text",
            Text("Blank refuses any flow beyond a curve."),
            words(Text("flat-forward", context="choice")),
        ),
        ask(
            Text("close_table", context="heading"),
            "text",
            Text("Whoever outlives a mortality table dies in the next year."),
            YES_NO,
        ),
    ),
)

POLICIES = Page(
    Text("Policies"),
    Text("A row for each policy in the portfolio."),
    (
        ask(Text("policy_id", context="heading"), "text", Text("Each policy's own code."), required=True),
        PRODUCT,
        ask(Text("birth_date", context="heading"), "date", Text("The insured's."), required=True),
        ask(Text("sex", context="heading"), "sex", Text("The insured's."), SEXES, required=True),
        ask(Text("issue_date", context="heading"), "date", Text("When the policy started."), required=True),
        ask(Text("term", context="heading"), "integer", Text("Years. Blank for whole life.")),
        ask(
            Text("amount", context="heading"),
            "number",
            Text("Sum insured, or an annuity's yearly amount."),
            required=True,
        ),
        ask(
            Text("premium", context="heading"),
            "number",
            Text("The yearly premium really charged. Blank for the product's."),
        ),
        ask(Text("count", context="heading"), "number", Text("Equal policies in this row. Blank for 1.")),
        ask(Text("group", context="heading"), "text", Text("For totals and targets by group.")),
        ask(Text("second_birth_date", context="heading"), "date", Text("The second life's.")),
        ask(Text("second_sex", context="heading"), "sex", Text("The second life's."), SEXES),
        ask(
            Text("state", context="heading"),
            "text",
            Text("Blank if nothing has happened. Dead, within a guarantee."),
            STATES | words(Text("dead", context="choice")),
        ),
    ),
)

CURVE = Page(
    Text("Curve"),
    Text("The market's spot rates on the closing date."),
    (
        ask(Text("term", context="curve"), "number", Text("Years."), required=True),
        ask(Text("rate", context="heading"), "rate", Text("Annual effective."), required=True),
    ),
)

_BOND = (
    ask(Text("id", context="heading"), "text", Text("An ISIN or any code."), required=True),
    ask(Text("coupon", context="heading"), "rate", Text("A year; 0 for a zero-coupon bond."), required=True),
    ask(Text("maturity", context="heading"), "date", Text("The redemption date."), required=True),
    ask(Text("frequency", context="heading"), "integer", Text("Coupons a year. Blank for 1."), FREQUENCIES),
    ask(
        Text("day_count", context="heading"),
        "text",
        Text("Blank for ACT/ACT."),
        codes("ACT/ACT", "ACT/365", "ACT/360", "30/360", "30E/360"),
    ),
    ask(Text("issue_date", context="bond"), "date", Text("For an odd first coupon.")),
    ask(Text("call_date", context="heading"), "date", Text("The first call date, if any.")),
    ask(Text("rating", context="heading"), "text", Text("Such as AA- or Baa1.")),
    ask(Text("issuer", context="heading"), "text", Text("The issuer's name.")),
    ask(
        Text("issuer_type", context="heading"),
        "text",
        Text("Blank for private."),
        words(
            Text("private", context="choice"),
            Text("public", context="choice"),
            Text("spain", context="choice"),
        ),
    ),
)
_PRICE = ask(
    Text("price", context="heading"),
    "number",
    Text("Clean, per 100 of nominal, on the closing date."),
    required=True,
)

BONDS = Page(
    Text("Bonds"),
    Text("The bonds on offer, from which the portfolio is built."),
    (*_BOND[:3], _PRICE, *_BOND[3:]),
)

HOLDINGS = Page(
    Text("Holdings", context="sheet"),
    Text(
        "The bonds already assigned, if any. The legal tests then apply to them, not to the portfolio built."
    ),
    (
        _BOND[0],
        ask(Text("nominal", context="heading"), "number", Text("The face value held."), required=True),
        ask(
            Text("purchase_price", context="heading"),
            "number",
            Text("Clean, per 100 of nominal."),
            required=True,
        ),
        ask(Text("purchase_date", context="heading"), "date", Text("When it was bought."), required=True),
        *_BOND[1:3],
        replace(_PRICE, required=False),
        *_BOND[3:],
    ),
)
