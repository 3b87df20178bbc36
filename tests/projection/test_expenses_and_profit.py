"""Loadings, other bases, surrender, profit and earned returns, against commutation formulas and hand sums."""

import numpy as np
import pytest

import actuarial
from actuarial.core.yields import internal_rate
from tests import generated

AGE, TERM, SUM, RATE = 40, 10, 10_000, 0.03
ALPHA, BETA, GAMMA = 0.03, 0.05, 0.002
Q = actuarial.read_table("GKM-95").qx[AGE - 15 :][:TERM]


def endowment(**more):
    return {
        "policy": {"age": AGE, "term": TERM, "amount": SUM},
        "basis": {"death": "GKM-95", "interest": RATE},
        "benefit": [{"on": "death"}, {"on": "maturity"}],
        "expense": [
            {"kind": "acquisition", "per_amount": ALPHA},
            {"kind": "collection", "per_premium": BETA},
            {"kind": "administration", "per_amount": GAMMA},
        ],
    } | more


def factors(q=Q, rate=RATE):
    """The annuity-due and the endowment assurance at each t, by A = 1 - d a."""
    annuity = np.array(
        [sum(np.prod(1 - q[t:k]) / (1 + rate) ** (k - t) for k in range(t, TERM)) for t in range(TERM + 1)]
    )
    return annuity, 1 - rate / (1 + rate) * annuity


def test_the_three_premiums_and_reserves():
    result, (a, assurance) = actuarial.price(endowment()), factors()
    net = SUM * assurance[0] / a[0]
    assert result.net_premium == pytest.approx(net)
    assert result.inventory_premium == pytest.approx(net + GAMMA * SUM)
    assert result.gross_premium == pytest.approx((net + GAMMA * SUM + ALPHA * SUM / a[0]) / (1 - BETA))
    reserve = SUM * assurance - net * a
    np.testing.assert_allclose(result.schedule["reserve_net"], reserve, atol=1e-8)
    np.testing.assert_allclose(result.schedule["reserve_inventory"], reserve, atol=1e-8)
    np.testing.assert_allclose(
        result.schedule["reserve_zillmer"], reserve - ALPHA * SUM * a / a[0], atol=1e-8
    )
    np.testing.assert_allclose(result.schedule["fund_inventory"][:-1], (reserve + net)[:-1])


def test_a_reserving_basis_keeps_the_premium():
    result = actuarial.price(
        endowment(expense=[], reserving={"death": {"table": "GKM-95", "scale": 1.2}, "interest": 0.01})
    )
    (a, assurance), (strong_a, strong_assurance) = factors(), factors(1.2 * Q, 0.01)
    net = SUM * assurance[0] / a[0]
    assert result.net_premium == pytest.approx(net)
    np.testing.assert_allclose(result.schedule["reserve"], SUM * strong_assurance - net * strong_a)


def test_lapses_leave_the_price_and_reserves_alone():
    plain, lapsing = actuarial.price(endowment()), actuarial.price(endowment(lapses={"rates": [0.2, 0.1]}))
    assert lapsing.schedule.equals(plain.schedule)
    assert lapsing.profit.years["in_force"][2] == pytest.approx((1 - Q[0]) * 0.8 * (1 - Q[1]) * 0.9)


def with_surrender(**surrender):
    keys = endowment(lapses={"rates": 0.1})
    keys["benefit"].append({"on": "surrender", "of": "reserve", **surrender})
    return keys


def test_surrender_and_paid_up_values():
    result, (a, assurance) = actuarial.price(with_surrender(share=0.9, deferred=3)), factors()
    zillmer = np.maximum(result.schedule["reserve_zillmer"], 0)
    t = result.schedule["t"]
    np.testing.assert_allclose(result.schedule["surrender_value"], 0.9 * zillmer * ((t >= 3) & (t < TERM)))
    np.testing.assert_allclose(result.schedule["paid_up_amount"], zillmer / (assurance + GAMMA * a))


def test_lapses_that_take_the_whole_reserve_do_not_move_the_price():
    keys = with_surrender()
    keys["basis"]["with_lapses"] = True
    result = actuarial.price(keys)
    assert result.schedule["in_force"][1] == pytest.approx(0.9 * (1 - Q[0]))
    assert result.gross_premium == pytest.approx(actuarial.price(endowment()).gross_premium)


def test_profit_test_by_hand():
    keys = with_surrender(share=0.9)
    keys["best_estimate"] = {
        "death": {"table": "GKM-95", "scale": 0.7},
        "interest": 0.05,
        "risk_discount": 0.1,
    }
    result = actuarial.price(keys)
    reserve, cash = (result.schedule[name].to_numpy() for name in ("reserve_inventory", "surrender_value"))
    profits, income, in_force = [-ALPHA * SUM], 0, 1
    for k, q in enumerate(0.7 * Q):
        lapse = 0.1 * (k < TERM - 1)
        grown = (reserve[k] + result.gross_premium * (1 - BETA) - GAMMA * SUM) * 1.05
        profits.append(
            in_force * (grown - q * SUM - (1 - q) * (lapse * cash[k + 1] + (1 - lapse) * reserve[k + 1]))
        )
        income += in_force * result.gross_premium / 1.1**k
        in_force *= (1 - q) * (1 - lapse)
    years, profit = result.profit.years, result.profit
    np.testing.assert_allclose(years["profit"], profits)
    value = np.polyval(profits[::-1], 1 / 1.1)
    assert (profit.present_value, profit.margin) == pytest.approx((value, value / income))
    assert np.polyval(profits[::-1], 1 / (1 + profit.internal_rate)) == pytest.approx(0, abs=1e-8)
    explained = years["premiums"] - years["expenses"] - years["benefits"] + years["interest"]
    np.testing.assert_allclose(explained - np.diff(years["provision"], prepend=0), profits)


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.sweep
def test_the_pricing_basis_earns_no_profit(seed):
    keys = generated.product(seed)
    keys["best_estimate"] = {"with_lapses": keys["basis"].get("with_lapses", False)}
    assert actuarial.price(keys).profit.present_value == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize(
    ("profits", "rate"),
    [
        ([-100, 110], 0.1),
        ([-100, 0, 81], -0.1),
        ([5, 5], np.nan),
        ([-100, 230, -132], np.nan),
        ([0, 0], np.nan),
    ],
)
def test_an_internal_rate_is_given_only_where_there_is_one(profits, rate):
    times, amounts = np.arange(len(profits), dtype=float), np.array(profits, dtype=float)
    assert internal_rate(times, amounts, between=(-0.9, 10)) == pytest.approx(rate, nan_ok=True)


def test_gains_on_earned_returns_by_hand():
    returns = [0.05, -0.02, RATE, 0.04]
    result = actuarial.price(endowment(expense=[]), returns=returns)
    reserve, fund = result.schedule["reserve"], 0
    for k, row in result.experience.iterrows():
        fund = ((fund + result.net_premium) * (1 + returns[k]) - Q[k] * SUM) / (1 - Q[k])
        gain = (reserve[k] + result.net_premium) * (returns[k] - RATE) / (1 - Q[k])
        assert (row["earned_fund"], row["gain"], row["surplus"]) == pytest.approx(
            (fund, gain, fund - reserve[k + 1]), abs=1e-8
        )


@pytest.mark.parametrize("seed", range(20))
def test_earning_the_technical_rate_gains_nothing(seed):
    keys = generated.product(seed)
    result = actuarial.price(keys, interest=0.03, returns=[0.03] * keys["policy"]["term"])
    np.testing.assert_allclose(result.experience[["gain", "surplus"]], 0, atol=1e-6)


def test_disability_capital_beside_death_cover_leaves_that_cover_whole():
    def cost(*benefits, **basis):
        keys = endowment(expense=[], benefit=list(benefits), premium={"single": True})
        keys["basis"] |= basis
        return actuarial.price(keys).net_premium

    death, capital = {"on": "death"}, {"on": "disability", "accelerated": False}
    apart = cost(death) + cost({"on": "disability"}, disability="CIDA-85-M")
    assert cost(death, capital, disability="CIDA-85-M") == pytest.approx(apart, rel=1e-12)
    assert cost(death, {"on": "disability"}, disability="CIDA-85-M") < apart
