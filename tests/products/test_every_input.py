"""No input is accepted and then ignored: every key and column moves a result, is refused, or gets a warning."""

import copy
import datetime as dt
import json
import random

import pytest

import actuarial
from actuarial.core.calendar import add_months
from actuarial.errors import InputError
from actuarial.products import schema, terms
from actuarial.products.cash_flow_schedule import paying_years
from actuarial.products.policy import SamplePolicy
from actuarial.projection.contract import Contract
from actuarial.readers.policy_columns import COLUMNS
from tests import generated
from tests.books import book
from tests.projection.portfolio.test_kernel import as_row

LAW = {"law": "makeham", "a": 0.004, "b": 2e-4, "c": 1.09}
BASIS = {
    "death": LAW,
    "interest": 0.0123,
    "disability": LAW,
    "disability_until": 31,
    "disabled_death": LAW,
    "second_death": LAW,
    "fractional": ("uniform", "constant-force"),
    "with_lapses": (True, False),
}
COSTS = [{"kind": "administration", "fixed": 77}]
OWN = {
    "interest": 0.0123,
    "interest_until": 27,
    "interest_after": 0.0234,
    "maturity_date": 38,
    "start_date": 19,
    "entry_age": 44,
    "current_amount": 7_777,
    "lump_sum": 777,
    "growth": 0.0123,
    "reversion": 0.77,
    "premium_years": (1, 2),
    "premium_frequency": (2, 4),
    "mortality_scale": 1.23,
    "paid_up": True,
    "balance": 777,
}
"""A day is given as months from issue."""
OTHER = {
    terms.Benefit: {
        "on": ("death", "maturity"),
        "share": 1.9,
        "of": ("amount", "lump_sum"),
        "at_least": "amount",
        "less_paid": True,
        "timing": ("mid-year", "end-of-month"),
        "frequency": (2, 4),
        "extra_months": [3],
        "deferred": (2, 3),
        "years": (1, 2),
        "until_start": True,
        "certain": True,
        "guaranteed": (1, 2),
        "growth": 0.0123,
        "growth_month": 5,
        "increase": 12.3,
        "decreasing": True,
        "loan_rate": 0.0123,
        "state": ("disabled", "second-only"),
        "accelerated": False,
        "reversion": 0.77,
        "reversion_on": ("first-life", "either-life"),
    },
    terms.Premium: {
        "frequency": (2, 4),
        "years": (1, 2),
        "single": True,
        "growth": 0.0123,
        "waiver": True,
        "share": [1, 1.23],
        "frequency_loading": 0.0123,
        "renewable": True,
        "until_age": 31,
        "guaranteed_renewal": (True, False),
    },
    terms.Account: {
        "premium_charge": 0.0123,
        "fund_charge": 0.0123,
        "fixed_charge": 12.3,
        "profit_share": 0.77,
    },
    terms.Expense: {
        "kind": ("administration", "acquisition"),
        "fixed": 12.3,
        "per_amount": 0.00123,
        "per_premium": 0.0123,
        "inflation": 0.0123,
        "frequency": (2, 4),
    },
    schema.LapseKeys: {"rates": [0.123], "in_payment": (True, False)},
    schema.BasisKeys: BASIS,
    schema.ReservingKeys: BASIS | {"expense": COSTS},
    schema.BestEstimateKeys: BASIS | {"expense": COSTS, "risk_discount": 0.0123},
    SamplePolicy: OWN
    | {"sex": ("M", "F"), "age": 44, "term": (3, 4), "amount": 7_777, "issue_date": 1, "issue_year": 2001}
    | {"second_age": 44, "second_sex": ("M", "F"), "birth_year": 1, "second_birth_year": 1, "premium": 2_345},
}
"""By group and key, another value; or two, of which the first that differs is taken."""
SECTIONS = {
    "benefit": terms.Benefit,
    "premium": terms.Premium,
    "account": terms.Account,
    "expense": terms.Expense,
    "lapses": schema.LapseKeys,
    "basis": schema.BasisKeys,
    "reserving": schema.ReservingKeys,
    "best_estimate": schema.BestEstimateKeys,
    "policy": SamplePolicy,
}
ROW = OWN | {
    "paid_up": "yes",
    "birth_date": -12 * 29,
    "sex": ("M", "F"),
    "issue_date": -3,
    "term": (3, 4),
    "amount": 7_777,
    "premium": 2_345,
    "count": 2,
    "state": ("disabled", "second-only"),
    "second_birth_date": -12 * 44,
    "second_sex": ("M", "F"),
}


def other(key, values, given, issue):
    value = values[key]
    if key.endswith(("_date", "_until")) and key != "disability_until":
        return add_months(issue, value) + dt.timedelta(2)
    if key.endswith("birth_year"):
        return issue.year - 45
    return next(each for each in value if each != given) if isinstance(value, tuple) else value


def inherited(keys, section, key):
    if section == "policy":
        return keys.get("premium", {}).get(key.removeprefix("premium_")) if "_" in key else None
    return None if key == "with_lapses" and section == "best_estimate" else keys["basis"].get(key)


def outcome(run, *arguments):
    """The figures and the warnings, or None for a refusal."""
    try:
        result = run(*arguments)
    except InputError:
        return None
    content = result.to_dict() | {"policy": None, "rows": result.to_frame().to_json(double_precision=6)}
    return json.loads(json.dumps(content), parse_float=lambda text: float(f"{float(text):.9g}"))


def sample(seed):
    """Rates are by sex, and an account never runs out: else some keys could not matter."""
    keys = generated.contract(seed, longest=8)
    if "birth_year" not in keys["policy"]:
        keys["basis"]["death"] = {"M": "GKM-95", "F": "GKF-95", "scale": 3}
    for benefit in keys["benefit"]:
        if benefit["on"] == "surrender":  # `price` shows the surrender values of the first state only.
            benefit.pop("state", None)
    if "account" in keys:
        keys["policy"]["premium"], keys["account"]["fixed_charge"] = 9_000, 24
    return keys


def cannot_matter(keys, section, key):
    """Whether the key truly has no bearing on this contract, in a way that needs no warning."""
    product = actuarial.read_product(keys)
    contract = Contract(product, product.policy())
    own = contract.product
    one_year = paying_years(own, contract.timeline) <= 1 or (key == "premium_years" and own.premium.renewable)
    return {
        "sex": "unisex" in keys["basis"]["death"],
        "second_sex": "unisex" in keys["basis"]["death"],
        "issue_date": not own.monthly and not own.follows_calendar and "interest_until" not in keys["policy"],
        "fractional": own.steps_per_year == 1,
        # They are there for the policies that pay by instalments.
        "frequency_loading": own.premium.frequency == 1,
        "with_lapses": "lapses" not in keys,
        # They say again that no premium is left to pay.
        **dict.fromkeys(("single", "paid_up", "premium_frequency"), own.has_single_premium),
        **dict.fromkeys(
            ("premium", "premium_years", "premium.years", "premium.growth", "premium.share"), one_year
        ),
        "inflation": one_year,
    }.get(f"premium.{key}" if section == "premium" and key in ("years", "growth", "share") else key, False)


def is_warned_of(found, section, key):
    words = " ".join(found["warnings"])
    return (
        key in words
        or (section == "premium" and "paid_up" in words)
        or ("lapse" in f"{section}{key}" and "lapse" in words)
    )


def test_every_key_and_column_is_tried():
    assert {key for group, keys in OTHER.items() for key in group.model_fields.keys() - keys} == {
        "extrapolate"
    }
    assert {column.name for column in COLUMNS} - ROW.keys() == {"policy_id", "product", "group"}


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.sweep
def test_every_key_moves_a_price_or_is_refused(seed):
    keys, pick, ignored = sample(seed), random.Random(seed), []
    base = outcome(actuarial.price, keys)
    assert base
    for section, group in SECTIONS.items():
        for key in OTHER[group]:
            changed = copy.deepcopy(keys)
            part = changed.setdefault(section, [{}] if section == "expense" else {})
            part = pick.choice(part) if isinstance(part, list) else part
            given = part.get(key, inherited(keys, section, key))
            given = group.model_fields[key].default if given is None else given
            part[key] = other(key, OTHER[group], given, keys["policy"]["issue_date"])
            if part[key] != given and outcome(actuarial.price, changed) == base:
                if is_warned_of(base, section, key) or cannot_matter(keys, section, key):
                    continue
                ignored.append((section, part.get("on"), key))
    assert not ignored


@pytest.mark.parametrize("seed", range(32))
@pytest.mark.sweep
def test_every_column_moves_a_closing_or_is_refused(seed):
    product = actuarial.read_product(sample(seed))
    row, issue = as_row(product.policy()), product.sample.issue_date

    def closing(row):
        return actuarial.value(book(row), date=add_months(issue, 7), products={"p": product})

    base = outcome(closing, row)
    changes = {
        key: other(key, ROW, row.get(key, inherited(sample(seed), "policy", key)), issue) for key in ROW
    }
    same = [
        key
        for key, new in changes.items()
        if new != row.get(key) and base == outcome(closing, row | {key: new})
    ]
    assert base
    assert not [
        key for key in same if not (is_warned_of(base, "", key) or cannot_matter(sample(seed), "", key))
    ]
