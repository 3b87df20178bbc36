"""The open-immunization target does its job."""

import numpy as np
import pytest

import actuarial
from actuarial import CashFlows


@pytest.fixture(params=["savings-55", "risk-55", "endowment-pasem2020"])
def result(request):
    return actuarial.price(request.param, **({"term": 6} if request.param.startswith("endowment") else {}))


def zero_coupons(result, times, duration, convexity=None):
    """The positions at these times that have the fund's value, that duration and, if given, that convexity."""
    curve, fund = result.contract.product.pricing.interest, result.schedule["fund"][0]
    units = [CashFlows([time], [1.0]) for time in times]
    measures = [
        [unit.present_value(curve), unit.money_duration(curve), unit.money_convexity(curve)] for unit in units
    ]
    wanted = [fund, fund * duration, fund * (convexity or 0)]
    return CashFlows(times, np.linalg.solve(np.transpose(measures)[: len(times)], wanted[: len(times)]))


def surplus(result, assets, shift):
    curve = result.contract.product.pricing.interest.shifted(shift)
    return (assets + result.flows.premiums - result.flows.liabilities).present_value(curve)


def order(result, assets):
    """The power of the shift at which the surplus changes."""
    return np.log2(surplus(result, assets, 2e-4) / surplus(result, assets, 1e-4))


def test_matching_both_targets_leaves_a_third_order_change(result):
    row = result.schedule.iloc[0]
    assets = zero_coupons(result, [1, 8, 20], row["target_duration"], row["target_convexity"])
    assert order(result, assets) == pytest.approx(3, abs=0.02)


def test_more_convexity_leaves_a_second_order_gain(result):
    row, curve = result.schedule.iloc[0], result.contract.product.pricing.interest
    assets = zero_coupons(result, [1, 29 if curve.last_term == 29 else 60], row["target_duration"])
    assert (assets.amounts > 0).all()
    assert assets.convexity(curve) > row["target_convexity"]
    assert order(result, assets) == pytest.approx(2, abs=0.02)
    assert min(surplus(result, assets, shift) for shift in (-0.01, -0.001, 0.001, 0.01)) > 0


def test_matching_the_benefits_alone_leaves_a_first_order_change(result):
    assets = zero_coupons(result, [1, 10], result.schedule["benefit_duration"][0])
    assert order(result, assets) == pytest.approx(1, abs=0.02)
    assert surplus(result, assets, -0.01) < 0


def test_assets_that_the_user_gives_keep_the_money_duration():
    on_fund = actuarial.price("savings-55").schedule
    given = actuarial.price("savings-55", assets={0: 2000, 2: 6000}).schedule
    assert given["assets"][:3].tolist() == [2000, on_fund["fund"][1], 6000]
    for measure in ("target_duration", "target_convexity"):
        np.testing.assert_allclose(given[measure] * given["assets"], on_fund[measure] * on_fund["fund"])


def test_no_target_on_a_negative_fund():
    result = actuarial.price("term-pasem2020")
    negative = result.schedule[result.schedule["fund"] < 0]
    assert len(negative)
    assert negative["target_duration"].isna().all()
    assert negative["money_duration"].notna().all()
    assert negative["target_note"].str.contains("about zero or negative").all()
    assert any("no target" in note for note in result.notes)


def test_a_target_beyond_any_bond_is_pointed_out():
    assert any("At t = 0-" in note and "longer than" in note for note in actuarial.price("endowment").notes)


def test_the_approximate_shift_is_right_to_second_order():
    def error(shift):
        schedule = actuarial.price("savings-55", shift=shift).schedule
        return (schedule["fund_shifted"] - schedule["fund_shifted_approx"])[:5]

    np.testing.assert_allclose(np.log2(error(0.002) / error(0.001)), 3, atol=0.02)
    exact = 10_000 * actuarial.price("savings-55").schedule["in_force"].pct_change()[5] + 10_000
    forward = 1.0336725**5 / 1.0308512**4
    assert actuarial.price("savings-55").schedule["fund_shifted"][4] == pytest.approx(
        exact / (forward + 0.01)
    )
