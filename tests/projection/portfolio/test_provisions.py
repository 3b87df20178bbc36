"""Provisions worked out by hand, on a table with one rate."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import actuarial
from actuarial.core.calendar import years_between
from actuarial.projection.portfolio.policies import ages, durations
from tests.books import DATE, book, row

Q, V = 0.12, 1 / 1.05
FLAT = {"table": "GRM-95", "scale": 1e-30, "extra": Q}


def product(*benefits, fractional="uniform", **keys):
    return {
        "basis": {"death": FLAT, "interest": 0.05, "fractional": fractional},
        "benefit": list(benefits),
        **keys,
    }


def one(keys, issue, term, date=DATE, amount=1000, options=None, **more):
    policies = book(row("p", 40, issue, term, amount, **more))
    return actuarial.value(policies, date=date, products={"p": keys}, **(options or {}))


@pytest.mark.parametrize(
    ("fractional", "alive"), [("uniform", (1 - Q) / (1 - Q / 4)), ("constant-force", (1 - Q) ** 0.75)]
)
def test_the_part_year_already_lived_is_allowed_for(fractional, alive):
    keys = product({"on": "maturity"}, {"on": "death", "share": 2}, fractional=fractional)
    closing = one(keys, "2024-09-30", 2, "2025-12-30")
    assert closing.provision == pytest.approx(V**0.75 * (1000 * alive + 2000 * (1 - alive)))
    assert closing.flows.liabilities.merged().times == pytest.approx([0.75])


@pytest.mark.parametrize(
    ("date", "gone", "wait"), [("2025-04-15", 3, 3), ("2025-07-15", 6, 1), ("2025-10-15", 9, 1)]
)
def test_a_mid_year_claim_is_paid_in_the_coming_month_once_mid_year_has_passed(date, gone, wait):
    closing = one(product({"on": "death", "timing": "mid-year"}), "2025-01-15", 1, date)
    dies = (1 - gone / 12) * Q / (1 - gone / 12 * Q)
    assert closing.provision == pytest.approx(1000 * dies * V ** (wait / 12))


def test_rows_are_in_force_from_issue_until_the_term():
    issues = ("2025-12-31", "2026-01-01", "2015-12-31", "2016-01-01")
    closing = actuarial.value(book(*(row(issue=issue, term=10) for issue in issues)), date=DATE)
    assert tuple(closing.rows) == (4, 2, 1, 1, 0)
    assert closing.not_valued["status"].tolist() == ["not yet issued", "expired"]
    new, ending = closing.policies.itertuples()
    assert new.provision == pytest.approx(new.gross_premium)
    assert ending.provision == pytest.approx(50_000 * 1.03 ** (-1 / 31 / 12))


def test_the_dead_are_owed_only_the_guaranteed_payments():
    keys = product({"on": "survival", "guaranteed": 3, "timing": "arrears"})
    assert one(keys, "2024-06-30", 9, "2025-12-30", state="dead").provision == pytest.approx(
        1000 * (V**0.5 + V**1.5)
    )
    assert one(keys, "2022-12-31", 9, state="dead").rows.expired == 1


def test_the_premium_charged_drives_flows_but_not_the_provision():
    keys = product(
        {"on": "maturity"},
        expense=[{"kind": "commission", "per_premium": 0.1}, {"kind": "administration", "fixed": 5}],
    )
    tariff, charged = (one(keys, "2025-12-31", 2, **more) for more in ({}, {"premium": 700}))
    inventory = 1000 * (V * (1 - Q)) ** 2 / (1 + V * (1 - Q)) + 5
    assert tariff.provision == charged.provision == pytest.approx(inventory - 5)
    assert tariff.flows.premiums.amounts.sum() == pytest.approx(inventory / 0.9 * (1 - Q))
    assert charged.flows.premiums.amounts.sum() == pytest.approx(700 * (1 - Q))
    assert charged.flows.causes["expenses"].amounts.sum() == pytest.approx(75 * (1 - Q))
    assert charged.totals["best_estimate"] == pytest.approx(1000 * (V * (1 - Q)) ** 2 - 625 * V * (1 - Q))


def test_an_instalment_given_as_the_premium_gets_a_warning():
    closing = actuarial.value(book(row("term-pasem2020", premium=20)), date=DATE)
    assert any("not one instalment" in note for note in closing.notes)


def test_a_curve_discounts_and_never_reprices():
    closing = one(product({"on": "maturity"}), "2025-12-31", 2, options={"curve": 0.0})
    premium = 1000 * (V * (1 - Q)) ** 2 / (1 + V * (1 - Q))
    assert closing.provision == pytest.approx(1000 * (1 - Q) ** 2 - premium * (1 - Q))


def test_floors_apply_policy_by_policy_and_leave_the_flows_alone():
    products = {
        "negative": product({"on": "death", "share": [1, 0.1]}),
        "plain": product({"on": "maturity"}),
        "generous": product({"on": "maturity"}, {"on": "surrender", "share": [0.5, 0.95]}),
    }
    rows = [row(name, issue="2024-06-30", term=5, amount=1000, count=2) for name in products]
    closing = actuarial.value(book(*rows), date=DATE, products=products)
    negative, plain, generous = closing.policies.itertuples()
    assert negative.provision_unfloored < 0 == negative.provision
    assert generous.provision_unfloored == pytest.approx(plain.provision)
    assert generous.provision == pytest.approx(1900)
    assert closing.totals["zero_floor"] == pytest.approx(-negative.provision_unfloored)
    assert closing.totals["surrender_floor"] == pytest.approx(1900 - plain.provision)
    net = closing.flows.liabilities - closing.flows.premiums
    assert net.present_value(actuarial.FlatCurve(0.05)) == pytest.approx(
        closing.totals["provision_unfloored"]
    )


@pytest.mark.parametrize(("issue", "floor"), [("2024-01-15", 0), ("2023-12-31", 900), ("2021-03-31", 900)])
def test_a_surrender_value_holds_from_its_deferment_into_the_last_year(issue, floor):
    keys = product({"on": "maturity"}, {"on": "surrender", "share": 0.9, "deferred": 2})
    assert one(keys, issue, 5).policies["surrender_value"][0] == pytest.approx(floor)


@pytest.mark.parametrize(("frequency", "unearned"), [(1, 8 / 12), (4, 2 / 12), (12, 1 / 12)])
def test_interpolation_is_the_line_between_reserves_plus_the_unearned_premium(frequency, unearned):
    keys = product({"on": "maturity"}, {"on": "death"}, premium={"frequency": frequency})
    pricing = actuarial.price(keys, age=40, term=10, amount=1000)
    reserve = pricing.schedule["reserve"]
    totals = one(keys, "2022-08-31", 10, options={"method": "interpolated"}).totals
    assert totals["unearned_premium"] == pytest.approx(unearned * pricing.net_premium)
    assert totals["provision"] == pytest.approx(
        reserve[3] * 2 / 3 + reserve[4] / 3 + totals["unearned_premium"]
    )


@pytest.mark.parametrize("frequency", [1, 12])
def test_interpolation_in_the_last_year_ends_at_the_sum_insured(frequency):
    keys = product({"on": "maturity"}, {"on": "death"}, premium={"frequency": frequency})
    reserve = actuarial.price(keys, age=40, term=4, amount=1000).schedule["reserve"][3]
    rows = book(*(row("p", 40, "2022-08-31", term, 1000) for term in (4, 10)))
    last = actuarial.value(rows, date=DATE, products={"p": keys}, method="interpolated").policies.iloc[0]
    assert last["provision"] - last["unearned_premium"] == pytest.approx(reserve * 2 / 3 + 1000 / 3, 1e-12)


def test_on_an_anniversary_the_surrender_value_follows_what_was_due_that_day():
    annuity = one(
        product({"on": "survival"}, {"on": "surrender", "of": "reserve", "share": 0.98}), "2020-12-31", 7
    )
    assert annuity.policies["surrender_value"][0] == pytest.approx(0.98 * 1000 * V * (1 - Q))
    assert annuity.totals["surrender_floor"] == 0
    keys = product({"on": "maturity"}, {"on": "surrender", "of": "premiums", "share": [0.1, 0.5, 0.9]})
    savings = one(keys, "2023-12-31", 7).policies.iloc[0]
    assert savings["surrender_value"] == pytest.approx(0.5 * 3 * savings["gross_premium"])


def test_an_odd_term_or_returned_premium_gets_a_warning():
    rows = (
        row("whole-life", term=5),
        row("term", term=None),
        row("annuity-deferred", 50, "2000-01-01", None, premium=0),
    )
    notes = " ".join(actuarial.value(book(*rows), date=DATE).notes)
    for words in (
        "whole-life: rows whose cover ends",
        "term: rows with a blank",
        "annuity-deferred: rows whose premium",
    ):
        assert words in notes


def test_each_stress_is_the_value_on_a_changed_basis_with_the_same_premium():
    incidence = {"law": "makeham", "a": 0.02, "b": 1e-5, "c": 1.1}
    keys = product(
        {"on": "death"},
        {"on": "disability"},
        {"on": "maturity"},
        expense=[{"kind": "administration", "fixed": 20}],
    )
    keys["basis"] |= {"death": "GKM-95", "disability": incidence}
    keys["lapses"] = {"rates": [0.1]}
    changes = [
        {"death": {"table": "GKM-95", "scale": 1.15}},
        {"death": {"table": "GKM-95", "scale": 0.8}},
        {"disability": {**incidence, "scale": 1.35}},
        [0.15],
        [0.05],
        {"expense": [{"kind": "administration", "fixed": 22}]},
        {"interest": 0.06},
        {"interest": 0.04},
    ]
    stresses = one(keys, "2021-03-10", 15, options={"stress": "all"}).stresses
    for change, found in zip(changes, stresses[1:].itertuples(), strict=True):
        edit = (
            {"lapses": {"rates": change}}
            if isinstance(change, list)
            else {"reserving": change, "best_estimate": change}
        )
        totals = one(keys | edit, "2021-03-10", 15).totals
        assert (found.provision, found.best_estimate) == pytest.approx(
            (totals["provision"], totals["best_estimate"])
        )
        assert found.best_estimate_change != 0


def test_a_groups_totals_and_targets_are_those_of_its_own_file():
    rows = [
        row(name, issue=f"201{k}-0{k + 1}-28", group="ab"[k % 2])
        for k, name in enumerate(["term", "endowment"] * 2 + ["term"])
    ]
    closing = actuarial.value(book(*rows), date=DATE, chunk_size=2)
    for found in closing.by_group.to_dict("records"):
        alone = actuarial.value(book(*(r for r in rows if r["group"] == found["group"])), date=DATE)
        assert {key: found[key] for key in alone.totals} == pytest.approx(alone.totals)
    assert closing.by_product["provision"].sum() == pytest.approx(closing.provision)


def test_the_monthly_flows_are_worth_the_fund_of_the_sample():
    closing = actuarial.value("sample:policies", date=DATE, curve="sample:curve")
    curve, flows, totals = closing.settings.curve, closing.flows, closing.totals
    assert flows.liabilities.present_value(curve) == pytest.approx(totals["flow_payments"], rel=1e-4)
    assert (flows.liabilities - flows.premiums).present_value(curve) == pytest.approx(
        totals["fund"], rel=1e-4
    )
    assert flows.liabilities.duration(curve) == pytest.approx(totals["benefit_duration"], rel=1e-4)
    assert sum(cause.amounts for cause in flows.causes.values()) == pytest.approx(flows.liabilities.amounts)


DATES = st.dates(dt.date(1990, 1, 1), dt.date(2030, 1, 1)) | st.sampled_from(
    [
        dt.date(2000, 2, 29),
        dt.date(2023, 2, 28),
        dt.date(2024, 2, 29),
        dt.date(2024, 1, 31),
        dt.date(2025, 4, 30),
    ]
)


@given(DATES, DATES)
def test_durations_and_ages_count_time_as_the_rest_of_the_package(one, other):
    start, end = sorted((one, other))
    starts, ends = (np.array([day], dtype="datetime64[D]") for day in (start, end))
    month, gone = durations(starts, end)
    years = years_between(start, end)
    assert (month[0] + gone[0]) / 12 == pytest.approx(years, abs=1e-12)
    found = [ages(starts, ends, basis)[0] for basis in ("last", "nearest", "next")]
    assert found == [int(years + 1e-9), int(years + 0.5 + 1e-9), int(years + 1e-9) + 1]
