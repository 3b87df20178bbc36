import math

import pytest
from pytest import approx

from actuarial import CashFlows, FlatCurve, Flows, InputError
from actuarial.immunization.scenarios import CurveMove, age, revalue, standard_scenarios
from tests import published

CURVE = published.curve("es-2004")
PERCENTAGES = {
    "max_duration": (-1.8662, 2.6915, -3.2680, 3.9855, 0.9131, -1.2560, 3.0501, -1.9501, -2.0982),
    "min_duration": (1.9833, -2.5360, 1.4696, -1.6680, 2.1736, -2.7459, -0.8550, 0.5731, 0.8325),
    "limited_ria": (0.0000, 0.0000, 0.0012, -0.0001, -0.0564, 0.1194, -0.2405, -0.1543, 0.0544),
    "max_ria": (0.0216, 0.0345, -0.3073, 0.5588, 1.1953, -1.6876, 1.0597, 0.1419, 0.4381),
}


@pytest.mark.parametrize("name", published.REVIEW)
def test_the_reviews_shifts_and_later_curves(name):
    flows = published.portfolio(name)
    outcomes = [revalue(flows, CURVE, scenario) for scenario in standard_scenarios(flows)]
    outcomes += [age(flows, CURVE, years, published.curve(f"es-{2004 + years}")) for years in (5, 7, 9)]
    assert [100 * outcome.surplus_share for outcome in outcomes] == approx(PERCENTAGES[name], abs=2e-4)


def test_on_the_forwards_a_surplus_just_earns_interest():
    flows = Flows(CashFlows([2, 9], [50, 200]), CashFlows([1, 6], [30, 30]), CashFlows([3, 12], [80, 200]))
    surplus = (flows.receipts - flows.liabilities).present_value(CURVE)
    assert age(flows, CURVE, 4.5, CURVE.seen_from(4.5)).surplus == approx(surplus / CURVE.discount(4.5))


def test_spare_cash_buys_more_bonds_and_never_more_premiums():
    flows = Flows(CashFlows([3], [200]), CashFlows([1, 2], [50, 50]), CashFlows([4], [100]))
    assert age(flows, FlatCurve(0), 1, FlatCurve(0.1)).pv_assets == approx(150 / 1.1**3 + 50 / 1.1)


@pytest.mark.parametrize("assets", [CashFlows([0.5], [300]), CashFlows([5], [50])])
def test_ageing_is_undefined_once_the_assets_are_gone(assets):
    flows = Flows(CashFlows([1, 5], [100, 100]), assets=assets)
    assert math.isnan(age(flows, CURVE, 2, CURVE).surplus)


def test_a_single_instant_has_only_parallel_scenarios():
    assert [s.shifts for s in standard_scenarios(Flows(CashFlows([5], [1])))] == [(0.01,), (-0.01,)]


@pytest.mark.parametrize(
    ("terms", "shifts"), [((), ()), ((2, 1), (0, 0)), ((1,), (1.0,)), ((1,), (math.nan,))]
)
def test_bad_scenarios_are_refused(terms, shifts):
    with pytest.raises(InputError, match="Scenario 'x'"):
        CurveMove("x", terms, shifts)
