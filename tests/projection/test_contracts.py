"""The five worked contracts, whose answers at 2025-12-31 come from a separate month-by-month sum."""

import datetime as dt

import numpy as np
import pytest

import actuarial


def price(table, interest, benefits, keys=None, **policy):
    basis = {"death": table, "interest": interest}
    keys = {"premium": {"single": True}} if keys is None else keys
    return actuarial.price({"policy": {"sex": "M", **policy}, "basis": basis, "benefit": benefits, **keys})


def provision(result, t):
    """The value of the workings' payments after t, per policy then in force. Deaths are uniform over the year."""
    rows, schedule = result.workings, result.schedule
    in_force = np.interp(t, schedule["t"], schedule["in_force"])
    v = result.contract.product.pricing.interest.discount(t)
    return rows["present_value"][rows["time"] > t].sum() / (in_force * v)


@pytest.mark.parametrize(("lump_sum", "answer"), [(0, 236_484.35), (50_000, 273_168.41)])
def test_a_pension_in_14_payments_revalued_each_january_at_a_stepped_rate(lump_sum, answer):
    pension = {"on": "survival", "frequency": 12, "timing": "arrears", "extra_months": [6, 12]}
    result = price(
        "GRM-95",
        0.04,
        [
            pension | {"growth": 0.02, "growth_month": 1},
            {"on": "death", "of": "lump_sum", "timing": "end-of-month"},
        ],
        age=65,
        amount=14_000 / 1.02**4,
        lump_sum=lump_sum,
        issue_date=dt.date(2021, 3, 31),
        interest_until=dt.date(2031, 3, 31),
        interest_after=0.01,
    )
    assert provision(result, 4.75) == pytest.approx(answer, abs=0.005)


def test_a_pension_that_starts_between_anniversaries():
    dates = {"issue_date": dt.date(2015, 3, 31), "start_date": dt.date(2030, 7, 31)}
    result = price("GRM-95", 0.03, [{"on": "survival", "frequency": 12}], age=50, amount=12_000, **dates)
    assert provision(result, 10.75) == pytest.approx(142_818.71, abs=0.005)


def test_an_endowment_that_matures_between_anniversaries():
    dates = {"issue_date": dt.date(2020, 3, 31), "maturity_date": dt.date(2030, 10, 31)}
    benefits = [{"on": "death", "timing": "end-of-month"}, {"on": "maturity"}]
    result = price("GKM-95", 0.025, benefits, age=45, amount=30_000, **dates)
    assert provision(result, 5.75) == pytest.approx(26_665.67, abs=0.005)
    assert result.schedule["t"].iloc[-2:].tolist() == pytest.approx([10, 10 + 7 / 12])


@pytest.mark.parametrize(("profit_share", "answer"), [(0, 15_189.19), (0.9, 17_604.20)])
def test_an_account_on_the_best_estimate(profit_share, answer):
    """On its fifth anniversary it is a policy issued at 55 with that balance. That day's premium is already in."""
    keys = {
        "account": {
            "premium_charge": 0.02,
            "fund_charge": 0.006,
            "fixed_charge": 24,
            "profit_share": profit_share,
        },
        "premium": {"frequency": 12},
        "best_estimate": {"interest": 0.03},
    }
    benefits = [{"on": "death", "of": "account"}, {"on": "death"}, {"on": "maturity", "of": "account"}]
    result = price(
        "GKM-95", 0.015, benefits, keys, age=55, term=10, amount=10_000, premium=1_200, balance=20_000
    )
    assert 100 - result.profit.present_value == pytest.approx(answer, abs=0.005)


def test_the_eleventh_premium_of_renewable_cover():
    keys = {
        "premium": {"renewable": True, "guaranteed_renewal": False, "until_age": 65},
        "expense": [{"kind": "commission", "per_premium": 0.3}],
    }
    result = price("GKM-95", 0.02, [{"on": "death"}], keys, age=40, amount=100_000)
    assert result.schedule["renewal_premium"][10] == pytest.approx(603.46, abs=0.005)
