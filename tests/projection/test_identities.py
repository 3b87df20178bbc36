"""What must hold for any product."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import actuarial
from actuarial.projection.contract import Contract
from actuarial.projection.projection import OUTGO, PREMIUMS
from actuarial.readers.shipped import shipped
from tests import generated

SHIPPED = sorted(path.stem for path in shipped("products").glob("*.toml"))


PRODUCTS = [f"product {seed}" for seed in range(60)]
CONTRACTS = [f"contract {seed}" for seed in range(48)]


@cache
def priced(case):
    generator, _, seed = case.partition(" ")
    return actuarial.price(getattr(generated, generator)(int(seed)) if seed else case)


@pytest.fixture(params=[*PRODUCTS, *CONTRACTS, *SHIPPED])
def result(request):
    return priced(request.param)


def of_kind(*kinds):
    """Generated contracts of these kinds, as the keys of their product files."""
    seeds = [seed for seed in range(80) if generated.CONTRACTS[seed % len(generated.CONTRACTS)] in kinds]
    return pytest.mark.parametrize("keys", [generated.contract(seed) for seed in seeds], ids=seeds)


def close(actual, expected, result):
    np.testing.assert_allclose(
        actual, expected, rtol=1e-9, atol=1e-10 * (result.amount + result.gross_premium)
    )


@pytest.mark.sweep
def test_retrospective_equals_prospective(result):
    """But for the reserve at issue, with interest and survivorship, that a given or a loaded premium leaves."""
    schedule, product = result.schedule, result.contract.product
    prospective = schedule.get("reserve_pricing", schedule["reserve"])
    if not product.account and product.premium.loading == 1:
        close(schedule["reserve_retrospective"], prospective, result)
        close(prospective[0], 0, result)
        return
    pricing = result.contract.project(product.pricing)
    weights = pricing.yearly(pricing.in_force * pricing.discount)
    left = prospective[0] * (weights > 0)
    if product.premium.guaranteed_renewal is False:
        left = np.cumsum(prospective * weights)
    close((prospective - schedule["reserve_retrospective"]) * weights, left, result)


def test_the_reserve_is_the_mean_of_the_states(result):
    schedule, states = result.schedule, [state.replace("-", "_") for state in result.contract.product.states]
    if len(states) == 1:
        assert f"reserve_{states[0]}" not in schedule
    else:
        weighted = sum(schedule[f"in_force_{state}"] * schedule[f"reserve_{state}"] for state in states)
        close(weighted, schedule["in_force"] * schedule["reserve"], result)


def test_the_fund_is_the_reserve_once_the_day_s_flows_are_past(result):
    """The fund comes from the probable flows and the reserve from a recursion by state."""
    schedule, rows = result.schedule, result.workings
    due = rows[rows["time"] == rows["from_time"]]
    received = due["amount"].where(due["cause"] == "premium", -due["amount"])
    # A guaranteed payment is certain for those in force, though its probability counts the dead too.
    claim = due["cause"].isin(["death", "disability"])
    probability = np.minimum(due["probability"] / due["time"].map(schedule.set_index("t")["in_force"]), 1.0)
    net = (received * probability)[~claim].groupby(due["time"]).sum().reindex(schedule["t"], fill_value=0.0)
    close(schedule["fund"], schedule["reserve"] + net.to_numpy(), result)


@pytest.mark.sweep
def test_the_reserve_rolls_forward(result):
    schedule, rows = result.schedule, result.workings
    projection = result.contract.project(result.contract.product.reserving)
    owed = projection.yearly(projection.owed())
    held = (schedule["reserve"] * schedule["in_force"] + owed) * projection.curve.discount(schedule["t"])
    net = rows["present_value"].where(rows["cause"] == "premium", -rows["present_value"])
    year = np.searchsorted(schedule["t"], rows["from_time"], side="right") - 1
    carried = np.append(held[1:], 0.0) * (result.contract.product.premium.guaranteed_renewal is not False)
    close(held + np.bincount(year, net, len(held)), carried, result)


@pytest.mark.sweep
def test_exits_add_up(result):
    product = result.contract.product
    projection = result.contract.project(product.best_estimate or product.pricing)
    probabilities = projection.transitions
    ends = probabilities.death_after_disability if "disabled" in product.states else probabilities.disability
    exits = (probabilities.in_force * probabilities.death).sum(axis=0) + probabilities.in_force[0] * (
        ends + probabilities.stay[0] * probabilities.lapse
    )
    everyone = np.cumsum(exits)[:-1] + projection.in_force[1:]
    running = projection.account.running[1:] if projection.account else slice(None)
    np.testing.assert_allclose(everyone[running], 1, rtol=1e-12)
    assert (probabilities.death_after_disability >= -1e-17).all()


def test_durations_agree_with_bumping(result):
    projection, e = result.contract.project(result.contract.product.reserving), 1e-5
    for t in (0, result.contract.term // 2):
        row, curve = result.schedule.iloc[t], projection.curve.seen_from(t)
        for side, causes in (("benefit", OUTGO), ("premium", PREMIUMS)):
            if len(flows := projection.flows(causes, t)):
                down, level, up = (flows.present_value(curve.shifted(shift)) for shift in (-e, 0.0, e))
                assert row[f"{side}_duration"] == pytest.approx((down - up) / (2 * e * level), rel=1e-6)
                assert row[f"{side}_convexity"] == pytest.approx(
                    (down - 2 * level + up) / (e * e * level), rel=1e-3
                )


@pytest.mark.sweep
def test_monthly_steps_change_nothing(result):
    contract = result.contract
    monthly = Contract(replace(contract.as_filed, monthly=True), contract.policy)
    if contract.product.steps_per_year < monthly.product.steps_per_year:
        assert vars(monthly.premiums) == pytest.approx(vars(contract.premiums), rel=1e-11)
    else:
        assert contract.product.steps_per_year == 12


@pytest.mark.sweep
def test_the_premium_buys_back_its_amount(result):
    product = result.contract.as_filed
    bought = actuarial.price(product, premium=1.7 * result.gross_premium)
    if product.account:
        assert (bought.amount, bought.gross_premium) == (result.amount, 1.7 * result.gross_premium)
        return
    assert actuarial.price(product, amount=bought.amount).gross_premium == pytest.approx(
        1.7 * result.gross_premium, rel=1e-10
    )


def test_a_rate_book_has_the_premium_of_price(result):
    policy, product = result.contract.policy, result.contract.as_filed
    if product.account:
        with pytest.raises(actuarial.InputError, match="no rate book"):
            actuarial.tariff(product, ages=[policy.age])
        return
    terms = [policy.term, policy.term + 3] if policy.term and 5 < policy.term < 25 else None
    book = actuarial.tariff(product, ages=[policy.age], terms=terms, sex=policy.sex).rates
    assert book["gross_premium"][0] == pytest.approx(result.gross_premium, rel=1e-12)
    assert book["net_premium"][0] == pytest.approx(result.net_premium, rel=1e-12)


@of_kind("account", "universal life")
def test_an_account_without_charges_is_worth_its_balance(keys):
    """The cost of cover is charged on B at the month's start, so with none the account is a bank deposit."""
    keys = keys | {
        "account": {},
        "benefit": [{"on": event, "of": "account"} for event in ("death", "maturity", "surrender")],
        "expense": [],
        "reserving": None,
        "policy": {key: value for key, value in keys["policy"].items() if key != "amount"},
    }
    result = actuarial.price({key: value for key, value in keys.items() if value is not None})
    close(result.schedule["reserve"], result.schedule["balance"], result)
    rows, curve = result.workings, result.contract.product.pricing.interest
    paid = rows[rows["cause"] == "premium"]
    deposit = [
        paid["amount"] @ (paid["discount"] * (paid["time"] < t)) / curve.discount(t)
        for t in result.schedule["t"]
    ]
    close(result.schedule["balance"], deposit, result)


@of_kind("renewable")
def test_a_renewal_costs_what_a_new_policy_of_one_year_does(keys):
    premium = {key: keys["premium"][key] for key in ("frequency", "frequency_loading")}
    keys = {
        "policy": {"age": 50, "sex": "F", "term": 6, "amount": 10_000},
        "basis": {**keys["basis"], "death": generated.HEAVY, "interest": 0.03, "with_lapses": False},
        "benefit": [{"on": benefit["on"], "timing": benefit["timing"]} for benefit in keys["benefit"]],
        "expense": [{"kind": "collection", "fixed": 3, "per_premium": 0.1}],
    }
    renewable = actuarial.price(keys | {"premium": premium | {"renewable": True, "guaranteed_renewal": True}})
    new = [
        actuarial.price(keys | {"premium": premium}, age=age, term=1).gross_premium for age in range(50, 56)
    ]
    assert renewable.schedule["renewal_premium"].tolist() == pytest.approx([*new, 0], rel=1e-11)


@pytest.mark.parametrize("term", range(12, 30, 3))
def test_a_loading_for_instalments_multiplies_the_gross_premium_only(term):
    keys = {
        "policy": {"age": 55, "term": term, "amount": 1_000},
        "basis": {"death": generated.HEAVY, "interest": 0.03},
        "benefit": [
            {"on": "survival", "deferred": 5, "frequency": 12},
            {"on": "death", "of": "premiums", "less_paid": True},
        ],
        "expense": [{"kind": "commission", "per_premium": 0.1}],
    }
    bare, loaded = (
        actuarial.price(keys | {"premium": {"frequency": 4, "frequency_loading": share}})
        for share in (0, 0.05)
    )
    assert loaded.net_premium == pytest.approx(bare.net_premium, rel=1e-12)
    assert loaded.gross_premium == pytest.approx(1.05 * bare.gross_premium, rel=1e-12)


def single_premium(benefit, interest=0.03, death="GRM-95", lives="single", **policy):
    keys = {
        "basis": {"death": death, "interest": interest},
        "benefit": [benefit],
        "premium": {"single": True},
        "lives": lives,
    }
    return actuarial.price(keys, amount=1, issue_year=2025, **policy).net_premium


@pytest.mark.parametrize("term", [None, 12])
@pytest.mark.parametrize(
    "benefit",
    [{"on": "death", "timing": "end-of-month"}, {"on": "survival", "frequency": 4, "timing": "arrears"}],
)
@pytest.mark.parametrize(("first", "second"), [(30, 75), (90, 88), (126, 60)])
@pytest.mark.sweep
def test_joint_and_last_survivor_make_two_single_lives(benefit, term, first, second):
    pair = sum(
        single_premium(benefit, lives=lives, age=first, second_age=second, term=term)
        for lives in ("joint", "last-survivor")
    )
    assert pair == pytest.approx(
        sum(single_premium(benefit, age=age, term=term) for age in (first, second)), rel=1e-11
    )


@pytest.mark.parametrize("timing", ["end-of-year", "mid-year", "end-of-month"])
@pytest.mark.parametrize(
    ("death", "ages"),
    [
        ("GRM-95", (15, 70, 126)),
        ({"table": "GKM-95", "scale": 0.5, "age_shift": -3}, (18, 123)),
        ({"table": "PER2020-col-1", "unisex": 0.5}, (0, 65, 120)),
        ({"table": "PASEM2020-decesos-2", "unisex": 0.3, "extra": 0.2}, (40, 111)),
    ],
)
@pytest.mark.sweep
def test_whole_life_is_worth_one_at_no_interest(timing, death, ages):
    for age in ages:
        assert single_premium({"on": "death", "timing": timing}, 0, death, age=age) == pytest.approx(
            1, rel=1e-12
        )
