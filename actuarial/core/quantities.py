"""How each quantity is labelled and formatted, in the terminal and in a workbook alike."""

from __future__ import annotations

from typing import Literal, NamedTuple

from actuarial.text import Text

Unit = Literal[
    "money", "count", "integer", "years", "months", "days", "ratio", "factor", "rate", "share", "text"
]


class Format(NamedTuple):
    """A format specification of Python's, and the number format of a cell."""

    text: str
    cell: str


FORMATS: dict[Unit, Format] = {
    "money": Format(",.2f", "#,##0.00"),
    "count": Format(",.0f", "#,##0"),
    "integer": Format(".0f", "0"),
    "years": Format(".4f", "0.0000"),
    "months": Format(".1f", "0.0"),
    "days": Format(".0f", "0"),
    "ratio": Format(".4f", "0.0000"),
    "factor": Format(".6f", "0.000000"),
    "rate": Format(".3%", "0.000%"),
    "share": Format(".4%", "0.0000%"),
    "text": Format("", "General"),
}

UNITS: dict[Unit | None, Text] = {
    "money": Text("an amount", context="unit"),
    "count": Text("a whole number"),
    "integer": Text("a whole number"),
    "years": Text("years"),
    "months": Text("months"),
    "days": Text("days"),
    "ratio": Text("a number"),
    "rate": Text("a decimal"),
}
"""How a user is asked for a figure of that unit."""


class Quantity(NamedTuple):
    """A figure's name for people, and its unit."""

    label: Text
    unit: Unit = "money"

    @property
    def format(self) -> Format:
        return FORMATS[self.unit]


QUANTITIES = {
    # A policy
    "policy_id": Quantity(Text("Policy"), "text"),
    "product": Quantity(Text("Product"), "text"),
    "group": Quantity(Text("Group"), "text"),
    "age": Quantity(Text("Age"), "integer"),
    "policy_year": Quantity(Text("Policy year"), "integer"),
    "in_force": Quantity(Text("In force"), "factor"),
    "net_premium": Quantity(Text("Net premium")),
    "inventory_premium": Quantity(Text("Inventory premium")),
    "zillmer_premium": Quantity(Text("Zillmer premium")),
    "gross_premium": Quantity(Text("Gross premium")),
    "pv_benefits": Quantity(Text("PV of benefits")),
    "pv_expenses": Quantity(Text("PV of expenses")),
    "pv_administration": Quantity(Text("PV of administration")),
    "pv_premiums": Quantity(Text("PV of premiums")),
    "reserve": Quantity(Text("Reserve")),
    "surrender_value": Quantity(Text("Surrender value")),
    "balance": Quantity(Text("Account balance")),
    "renewal_premium": Quantity(Text("Year's premium")),
    # A portfolio
    "policies": Quantity(Text("Rows valued"), "count"),
    "provision_unfloored": Quantity(Text("Provision before floors")),
    "unearned_premium": Quantity(Text("Of which unearned premium")),
    "zero_floor": Quantity(Text("Raised to zero")),
    "surrender_floor": Quantity(Text("Raised to the surrender value")),
    "balance_floor": Quantity(Text("Raised to the account balance")),
    "unearned_floor": Quantity(Text("Raised to the unearned premium")),
    "unearned_premium_provision": Quantity(Text("Unearned premium provision")),
    "provision": Quantity(Text("Provision")),
    "best_estimate": Quantity(Text("Best estimate")),
    # Flows on a curve
    "term": Quantity(Text("Term"), "years"),
    "spot": Quantity(Text("Spot rate"), "rate"),
    "discount": Quantity(Text("Discount factor"), "factor"),
    "pv": Quantity(Text("Present value")),
    "yield": Quantity(Text("Yield"), "rate"),
    "macaulay_duration": Quantity(Text("Macaulay duration"), "years"),
    "fisher_weil_duration": Quantity(Text("Fisher-Weil duration"), "years"),
    "duration": Quantity(Text("Modified duration"), "years"),
    "convexity": Quantity(Text("Convexity"), "ratio"),
    "money_duration": Quantity(Text("Money duration")),
    "money_convexity": Quantity(Text("Money convexity")),
    # Open immunization
    "fund": Quantity(Text("Fund")),
    "benefit_duration": Quantity(Text("Duration of payments"), "years"),
    "premium_duration": Quantity(Text("Duration of premiums"), "years"),
    "benefit_convexity": Quantity(Text("Convexity of payments"), "ratio"),
    "premium_convexity": Quantity(Text("Convexity of premiums"), "ratio"),
    "target_duration": Quantity(Text("Target duration"), "years"),
    "target_convexity": Quantity(Text("Least convexity"), "ratio"),
    "surplus": Quantity(Text("Surplus")),
    "ria": Quantity(Text("RIA"), "years"),
}
"""By the key that JSON and the tables use. A label that only one sheet shows is written on that sheet."""

BENEFIT_CAUSES = {
    "death": Text("Death"),
    "disability": Text("Disability"),
    "maturity": Text("Maturity"),
    "survival": Text("Annuity"),
    "surrender": Text("Surrender"),
}
EXPENSE_CAUSES = {
    "acquisition": Text("Acquisition"),
    "commission": Text("Commission"),
    "collection": Text("Collection"),
    "administration": Text("Administration"),
}
CAUSES = {"premium": Text("Premiums"), **BENEFIT_CAUSES, **EXPENSE_CAUSES}
"""Every cause of a contract's cash flow, in the order of the results."""
LIABILITY_CAUSES = {**BENEFIT_CAUSES, "expenses": Text("Expenses")}
"""The columns into which a flows file splits the liabilities."""


def label(key: str) -> Text:
    """The name of a quantity."""
    return QUANTITIES[key].label
