"""The sheets of each product's benefits and expenses."""

from __future__ import annotations

from actuarial.input_template.fields import FREQUENCIES, STATES, YES_NO, Page, ask, words
from actuarial.input_template.products import PRODUCT
from actuarial.text import Text

BENEFITS = Page(
    Text("Benefits", context="sheet"),
    Text("A row for each benefit of each product."),
    (
        PRODUCT,
        ask(
            Text("on", context="heading"),
            "text",
            Text("Survival is an annuity."),
            words(
                Text("death", context="choice"),
                Text("disability", context="choice"),
                Text("maturity", context="choice"),
                Text("survival", context="choice"),
                Text("surrender", context="choice"),
            ),
            required=True,
        ),
        ask(
            Text("share", context="heading"),
            "list",
            Text("The multiple paid; blank for 1. By policy year: 90%; 95%."),
        ),
        ask(
            Text("of", context="heading"),
            "text",
            Text("Blank for the amount. The reserve is for surrender only."),
            words(
                Text("amount", context="choice"),
                Text("premiums", context="choice"),
                Text("reserve", context="choice"),
            ),
        ),
        ask(
            Text("timing", context="heading"),
            "text",
            Text("Blank for the end of the year, or an annuity in advance."),
            words(
                Text("end-of-year", context="choice"),
                Text("mid-year", context="choice"),
                Text("end-of-month", context="choice"),
                Text("advance", context="choice"),
                Text("arrears", context="choice"),
            ),
        ),
        ask(
            Text("frequency", context="payments"),
            "text",
            Text("Annuity payments or loan repayments a year."),
            FREQUENCIES,
        ),
        ask(Text("deferred", context="heading"), "integer", Text("Years from issue until it starts.")),
        ask(
            Text("years", context="heading"),
            "integer",
            Text("The most years that it lasts. Blank for the term."),
        ),
        ask(
            Text("guaranteed", context="heading"),
            "integer",
            Text("Years of an annuity that are paid come what may."),
        ),
        ask(Text("growth", context="heading"), "rate", Text("Compound yearly growth.")),
        ask(Text("increase", context="heading"), "number", Text("Money added each year.")),
        ask(
            Text("decreasing", context="heading"),
            "text",
            Text("The sum falls in equal yearly steps."),
            YES_NO,
        ),
        ask(
            Text("loan_rate", context="heading"),
            "rate",
            Text("The sum follows a loan at this annual effective rate."),
        ),
        ask(
            Text("state", context="heading"),
            "text",
            Text("Pay only in this state. Disabled makes a disability annuity."),
            STATES,
        ),
        ask(
            Text("accelerated", context="heading"),
            "text",
            Text("Disability capital ends the contract unless you say no."),
            YES_NO,
        ),
        ask(
            Text("reversion", context="heading"),
            "probability",
            Text("The share paid to the survivor of two lives."),
        ),
        ask(
            Text("reversion_on", context="heading"),
            "text",
            Text("Whose death reduces the annuity. Blank for the first life."),
            words(Text("first-life", context="choice"), Text("either-life", context="choice")),
        ),
    ),
)

EXPENSES = Page(
    Text("Expenses"),
    Text("A row for each expense of each product, if it has any."),
    (
        PRODUCT,
        ask(
            Text("kind", context="heading"),
            "text",
            Text("Acquisition is paid once, the others every year."),
            words(
                Text("acquisition", context="choice"),
                Text("commission", context="choice"),
                Text("collection", context="choice"),
                Text("administration", context="choice"),
            ),
            required=True,
        ),
        ask(Text("fixed", context="heading"), "number", Text("Money a year.")),
        ask(Text("per_amount", context="heading"), "probability", Text("Share of the amount.")),
        ask(
            Text("per_premium", context="heading"),
            "list",
            Text("Share of the gross premium. By policy year: 30%; 5%."),
        ),
        ask(Text("inflation", context="heading"), "rate", Text("Raises all but the share of the premium.")),
        ask(
            Text("frequency", context="payments"),
            "text",
            Text("For administration. Blank for 1."),
            FREQUENCIES,
        ),
    ),
)
