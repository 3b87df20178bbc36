import math

from pytest import approx

from actuarial import CashFlows, FlatCurve
from actuarial.immunization.contingent import cushion, guaranteed_return

CURVE = FlatCurve(0.05)


def test_a_long_bond_loses_its_cushion_when_rates_rise():
    found = cushion(CashFlows([20], [100 * 1.05**20]), guaranteed_return(100, 0.03, 5), CURVE)
    cost = 100 * (1.03 / 1.05) ** 5
    assert (found.floor_cost, found.cushion, found.cushion_share) == approx(
        (cost, 100 - cost, 1 - cost / 100)
    )
    assert found.trigger_up == approx((1.05**20 / 1.03**5) ** (1 / 15) - 1.05)
    assert math.isnan(found.trigger_down)


def test_a_short_bond_loses_it_when_rates_fall_below_zero():
    found = cushion(CashFlows([1], [105]), CashFlows([11], [100]), CURVE)
    assert found.trigger_down == approx((100 / 105) ** 0.1 - 1.05)
    assert math.isnan(found.trigger_up)


def test_without_a_cushion_the_trigger_is_already_reached():
    found = cushion(CashFlows([1], [90]), CashFlows([1], [100]), CURVE)
    assert (found.cushion, found.trigger_up, found.trigger_down) == approx((-10 / 1.05, 0, 0))
