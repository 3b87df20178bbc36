"""Words that several sheets share."""

from __future__ import annotations

from actuarial.text import Text

TIME = Text("Time t")
YEARS = Text("years")
AGE = Text("Age")
POLICY_YEAR = Text("Policy year")
IN_FORCE = Text("In force")
RESERVE = Text("Reserve")
PREMIUMS = Text("Premiums")
BENEFITS = Text("Benefits")
EXPENSES = Text("Expenses")
DISCOUNT = Text("Discount factor")
PER_PREMIUM = Text("per 1 of premium")
TARGET_DURATION = Text("Target duration")

BASES = {
    "basis": Text("pricing"),
    "reserving": Text("reserving"),
    "best_estimate": Text("best estimate"),
    "unlapsed": Text("no lapses"),
    "risk": Text("profit discount"),
}
CAUSES = {
    "premium": PREMIUMS,
    "death": Text("Death"),
    "disability": Text("Disability"),
    "maturity": Text("Maturity"),
    "survival": Text("Annuity"),
    "surrender": Text("Surrender"),
    "acquisition": Text("Acquisition"),
    "commission": Text("Commission"),
    "collection": Text("Collection"),
    "administration": Text("Administration"),
}
DECREMENTS = {
    "death": Text("Mortality"),
    "disability": Text("Disability"),
    "disabled_death": Text("Mortality of the disabled"),
    "second_death": Text("Mortality of the second life"),
}
STATES = {
    "active": Text("active"),
    "disabled": Text("disabled"),
    "both": Text("both alive"),
    "first-only": Text("first life only"),
    "second-only": Text("second life only"),
}
PREMIUM_KINDS = {
    "net": Text("Net premium"),
    "inventory": Text("Inventory premium"),
    "zillmer": Text("Zillmer premium"),
    "gross": Text("Gross premium"),
}
