"""Small policy files, as DataFrames, for the tests of `value`."""

import datetime as dt

import pandas as pd

from actuarial.core.calendar import add_months

DATE = dt.date(2025, 12, 31)


def row(product="endowment", age=40, issue="2020-12-31", term=20, amount=50_000, **more):
    """A policy issued on the insured's birthday."""
    issue = dt.date.fromisoformat(str(issue))
    if (second := more.pop("second_age", None)) is not None:
        more = {"second_birth_date": add_months(issue, -12 * second), "second_sex": "F", **more}
    given = {"birth_date": add_months(issue, -12 * age), "sex": "M", "issue_date": issue}
    return {"product": product, **given, "term": term, "amount": amount, **more}


def book(*rows):
    """The rows, with the ids 001, 002... where they have none."""
    return pd.DataFrame([{"policy_id": f"{index:03}", **one} for index, one in enumerate(rows, 1)])
