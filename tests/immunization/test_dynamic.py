import math

import pytest
from pytest import approx

from actuarial import CashFlows, FlatCurve
from actuarial.immunization.dynamic import rebalancing
from tests import published

CURVE, ZERO = published.curve("es-2004"), FlatCurve(0.0)


@pytest.mark.parametrize("name", ["limited_ria", "max_ria"])
@pytest.mark.parametrize("scale", [1.0, 1.07])
def test_the_reviews_dynamic_portfolios_last_eleven_years(name, scale):
    flows = published.portfolio(name)
    found = rebalancing(flows.assets * scale, flows.liabilities, CURVE)
    assert (found.matched_until, found.advised_time, found.rebalance_time) == (11, 9, 12)
    assert found.rebalance_cause == "unmatched-flow"
    values, start = flows.assets.present_values(CURVE), found.path[0]
    for year, position in enumerate(found.path[:12]):
        to_come = values[year:].sum() / values.sum()
        assert (position.time, position.share_to_come) == approx((year, to_come))
        assert position.ria == approx(start.ria / to_come, abs=1e-5)
        assert position.duration_gap == approx(start.duration_gap / to_come, abs=1e-5)


def test_a_duration_gap_calls_for_rebalancing_at_once():
    flows = published.portfolio("max_duration")
    found = rebalancing(flows.assets, flows.liabilities, CURVE)
    assert (found.rebalance_time, found.rebalance_cause, found.first_shortfall_time) == (0, "conditions", 1)


def test_a_perfect_match_never_needs_rebalancing():
    flows = CashFlows([1, 2, 7], [5, 5, 105])
    found = rebalancing(flows, flows, CURVE)
    assert (found.matched_until, found.rebalance_cause) == (7, "none")
    assert all(map(math.isnan, (found.rebalance_time, found.advised_time, found.ria_limit_time)))


def test_ria_passes_its_limit_when_the_matched_flows_have_gone():
    found = rebalancing(CashFlows([3, 8, 10], [300, 50, 50]), CashFlows([3, 9], [300, 100]), ZERO)
    assert (found.path[0].ria, found.path[3].ria, found.ria_limit_time) == approx((0.25, 1, 3))
    assert (found.rebalance_time, found.first_shortfall_time) == (8, 9)


def test_a_protected_amount_drifts_as_the_surplus_ages():
    found = rebalancing(
        CashFlows([2, 9], [580 / 7, 260 / 7]), CashFlows([5], [100]), ZERO, "amount", tolerance=0.01
    )
    assert [position.duration_gap for position in found.path[:2]] == approx([0, -20 / 120])
    assert (found.rebalance_cause, found.rebalance_time) == ("duration-drift", approx(0.01 * 500 / 20))


def test_a_period_lets_receipts_fall_on_other_days_of_the_year():
    receipts, owed = CashFlows([0.5, 1.5, 2.5, 8], [10, 10, 51, 49]), CashFlows([1, 2, 5.095], [10, 10, 100])
    daily, yearly = (rebalancing(receipts, owed, ZERO, period=period) for period in (0, 1))
    assert (daily.matched_until, daily.rebalance_time) == (0, 0.5)
    assert (yearly.matched_until, yearly.rebalance_time) == (2, 2.5)
