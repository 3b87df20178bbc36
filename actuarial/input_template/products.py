"""The sheet of products: each one's sample policy, bases and premium."""

from __future__ import annotations

from actuarial.input_template.fields import FREQUENCIES, SEXES, YES_NO, Page, ask, words
from actuarial.text import Text

PRODUCT = ask(
    Text("product", context="heading"), "product", Text("A name from the Products sheet."), required=True
)

PRODUCTS = Page(
    Text("Products"),
    Text(
        "A row for each product. Those with an age and an amount are priced; all can be used by the policies."
    ),
    (
        ask(Text("product", context="heading"), "text", Text("A short name of your own."), required=True),
        ask(Text("age", context="heading"), "integer", Text("The sample policy's age at issue.")),
        ask(Text("sex", context="heading"), "sex", Text("Needed where a table is by sex."), SEXES),
        ask(
            Text("term", context="heading"),
            "integer",
            Text("Years, with any deferment. Blank for whole life."),
        ),
        ask(Text("amount", context="heading"), "number", Text("Sum insured, or an annuity's yearly amount.")),
        ask(
            Text("issue_year", context="heading"),
            "integer",
            Text("Needed by generational tables, such as PER2020."),
        ),
        ask(
            Text("death", context="heading"),
            "table",
            Text("A shipped table, or a file beside this workbook."),
            required=True,
        ),
        ask(
            Text("unisex", context="heading"),
            "probability",
            Text("The men's weight in a unisex price. Blank to price by sex."),
        ),
        ask(
            Text("interest", context="heading"),
            "interest",
            Text("A rate such as 2%, a shipped curve, or Curve for that sheet."),
            required=True,
        ),
        ask(
            Text("premium_frequency", context="heading"),
            "text",
            Text("Premiums a year. Blank for 1."),
            FREQUENCIES,
        ),
        ask(
            Text("premium_years", context="heading"),
            "integer",
            Text("Blank for the term, or an annuity's deferment."),
        ),
        ask(
            Text("premium_single", context="heading"),
            "text",
            Text("An immediate annuity has a single premium unless you say no."),
            YES_NO,
        ),
        ask(Text("premium_growth", context="heading"), "rate", Text("Compound yearly growth.")),
        ask(
            Text("premium_waiver", context="heading"),
            "text",
            Text("Premiums stop on disability, or at the first of two deaths."),
            YES_NO,
        ),
        ask(
            Text("scale", context="heading"), "number", Text("Multiplies the pricing mortality. Blank for 1.")
        ),
        ask(Text("extra", context="heading"), "probability", Text("Added to each pricing death rate.")),
        ask(
            Text("age_shift", context="heading"),
            "integer",
            Text("Years added to the age in the pricing table."),
        ),
        ask(
            Text("fractional", context="heading"),
            "text",
            Text("Deaths within a year of age. Blank for uniform."),
            words(Text("uniform", context="choice"), Text("constant-force", context="choice")),
        ),
        ask(
            Text("disability", context="heading"),
            "table",
            Text("Disability ends the contract unless a waiver or a benefit needs it to go on."),
        ),
        ask(
            Text("disability_until", context="heading"),
            "integer",
            Text("The age at which disability cover stops."),
        ),
        ask(Text("disabled_death", context="heading"), "table", Text("Needed for a disability annuity.")),
        ask(
            Text("lives", context="heading"),
            "text",
            Text("Blank for one life."),
            words(
                Text("single", context="choice"),
                Text("joint", context="choice"),
                Text("last-survivor", context="choice"),
            ),
        ),
        ask(Text("second_age", context="heading"), "integer", Text("The second life's age at issue.")),
        ask(Text("second_sex", context="product"), "sex", Text("The second life's sex."), SEXES),
        ask(Text("reserving_death", context="heading"), "table", Text("Blank for the pricing mortality.")),
        ask(
            Text("reserving_interest", context="heading"), "interest", Text("Blank for the pricing interest.")
        ),
        ask(Text("best_estimate_death", context="heading"), "table", Text("For the profit test.")),
        ask(
            Text("best_estimate_interest", context="heading"),
            "interest",
            Text("The return earned in the profit test."),
        ),
        ask(Text("risk_discount", context="heading"), "interest", Text("Discounts the profits.")),
        ask(
            Text("lapses", context="heading"),
            "list",
            Text("Yearly rates by policy year, as 10%; 5%. The last goes on."),
        ),
    ),
)
