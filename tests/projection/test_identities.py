"""What must hold for any product."""

from functools import cache

import numpy as np
import pytest

import actuarial
from actuarial.products.cash_flow_schedule import cash_flow_schedule
from actuarial.projection.premiums import discounted, equivalence
from actuarial.projection.projection import OUTGO, PREMIUMS
from actuarial.projection.transitions import transitions
from actuarial.readers.shipped import shipped
from tests import generated

SHIPPED = sorted(path.stem for path in shipped("products").glob("*.toml"))


@cache
def priced(case):
    return actuarial.price(case if isinstance(case, str) else generated.product(case))


@pytest.fixture(params=[*range(60), *SHIPPED])
def result(request):
    return priced(request.param)


def close(actual, expected, result):
    np.testing.assert_allclose(actual, expected, rtol=1e-9, atol=1e-10 * result.amount)


@pytest.mark.sweep
def test_retrospective_equals_prospective(result):
    schedule = result.schedule
    prospective = schedule.get("reserve_pricing", schedule["reserve"])
    close(schedule["reserve_retrospective"], prospective, result)
    close(prospective[0], 0, result)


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
    probability = np.minimum(due["probability"] / due["time"].map(schedule["in_force"]), 1.0)
    net = (received * probability)[~claim].groupby(due["time"]).sum().reindex(schedule["t"], fill_value=0.0)
    close(schedule["fund"], schedule["reserve"] + net.to_numpy(), result)


@pytest.mark.sweep
def test_the_reserve_rolls_forward(result):
    schedule, rows = result.schedule, result.workings
    projection = result.contract.project(result.contract.product.reserving)
    owed = projection.yearly(projection.owed(projection.in_force))
    held = (schedule["reserve"] * schedule["in_force"] + owed) * projection.curve.discount(schedule["t"])
    net = rows["present_value"].where(rows["cause"] == "premium", -rows["present_value"])
    flows = net.groupby(np.floor(rows["from_time"])).sum().reindex(schedule["t"], fill_value=0.0).to_numpy()
    close(held + flows, np.append(held[1:], 0.0), result)


@pytest.mark.sweep
def test_exits_add_up(result):
    product = result.contract.product
    probabilities = result.contract.project(product.best_estimate or product.pricing).transitions
    ends = probabilities.death_after_disability if "disabled" in product.states else probabilities.disability
    exits = (probabilities.in_force * probabilities.death).sum(axis=0) + probabilities.in_force[0] * (
        ends + probabilities.stay[0] * probabilities.lapse
    )
    np.testing.assert_allclose(np.cumsum(exits)[:-1] + probabilities.in_force.sum(axis=0)[1:], 1, rtol=1e-12)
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


def test_monthly_steps_change_nothing(result):
    contract = result.contract
    product, basis = contract.product, contract.without_lapses[0]
    schedule = cash_flow_schedule(product, product.pricing, contract.term, 12)
    probabilities = transitions(product, product.pricing, contract.policy.lives, contract.term, 12)
    monthly = equivalence(schedule, discounted(schedule, basis.curve), probabilities, result.amount)
    assert vars(monthly) == pytest.approx(vars(contract.without_lapses[1]), rel=1e-11)


@pytest.mark.sweep
def test_the_premium_buys_back_its_amount(result):
    product = result.contract.product
    bought = actuarial.price(product, premium=1.7 * result.gross_premium)
    assert actuarial.price(product, amount=bought.amount).gross_premium == pytest.approx(
        1.7 * result.gross_premium, rel=1e-10
    )


def test_a_rate_book_has_the_premium_of_price(result):
    policy = result.contract.policy
    terms = [policy.term, policy.term + 3] if policy.term and 5 < policy.term < 25 else None
    book = actuarial.tariff(result.contract.product, ages=[policy.age], terms=terms, sex=policy.sex).rates
    assert book["gross_premium"][0] == pytest.approx(result.gross_premium, rel=1e-12)
    assert book["net_premium"][0] == pytest.approx(result.net_premium, rel=1e-12)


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
