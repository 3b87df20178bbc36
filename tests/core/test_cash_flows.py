import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from actuarial import CashFlows, FlatCurve, Flows, InputError, SpotCurve

payments = st.lists(st.tuples(st.floats(0.05, 30), st.floats(-100, 100)), min_size=1, max_size=8)
curves = st.lists(st.floats(-0.03, 0.1), min_size=3, max_size=3).map(lambda r: SpotCurve([1, 7, 30], r))


@given(payments, curves)
def test_money_duration_and_convexity_are_what_bumping_the_curve_gives(pairs, curve):
    flows, bump = CashFlows(*zip(*pairs, strict=True)), 1e-5
    down, level, up = (flows.present_value(curve.shifted(shift)) for shift in (-bump, 0.0, bump))
    assert flows.money_duration(curve) == approx((down - up) / (2 * bump), rel=1e-6, abs=1e-3)
    assert flows.money_convexity(curve) == approx((down - 2 * level + up) / bump**2, rel=1e-5, abs=0.05)


@pytest.mark.parametrize("rate", [-0.02, 0.0, 0.04])
def test_one_payment_has_closed_forms(rate):
    flows, curve = CashFlows([5], [10_000]), FlatCurve(rate)
    assert flows.fisher_weil_duration(curve) == approx(5)
    assert flows.duration(curve) == approx(5 / (1 + rate))
    assert flows.convexity(curve) == approx(30 / (1 + rate) ** 2)
    assert (flows.dispersion(curve, 8), flows.dispersion(curve, 8, 1)) == approx((9, 3))


def test_mixed_signs_keep_their_signs():
    flows = CashFlows([1, 10], [-100, 300])
    assert flows.fisher_weil_duration(FlatCurve(0.05)) == approx(19.637762, abs=1e-6)


def test_flows_worth_nothing_have_a_money_duration_but_no_duration():
    flows, curve = CashFlows([1, 2], [-100, 105]), FlatCurve(0.05)
    assert math.isnan(flows.duration(curve))
    assert flows.money_duration(curve) == approx(100 / 1.05**2)
    assert math.isnan(CashFlows([], []).convexity(curve))


def test_arithmetic_merges_instants_and_drops_what_cancels():
    total = CashFlows([2, 0.1 + 0.2, 1], [5, 1, 7]) - np.float64(2) * CashFlows([0.3, 1], [2, 3.5])
    assert (total.times, total.amounts) == (approx([0.3, 2]), approx([-3, 5]))


def test_after_is_strict_and_restarts_the_clock():
    later = CashFlows([1, 2, 3.5], [1, 2, 3]).after(2)
    assert (later.times.tolist(), later.amounts.tolist()) == ([1.5], [3])


@pytest.mark.parametrize(("times", "amounts"), [([1], [1, 2]), ([math.nan], [1]), ([1], [math.inf])])
def test_broken_flows_are_refused(times, amounts):
    with pytest.raises(InputError):
        CashFlows(times, amounts)


def test_a_flows_table_has_one_row_for_each_instant():
    flows = Flows(CashFlows([1, 2, 2], [10, 20, 1]), CashFlows([0.5, 1], [3, 4]), CashFlows([2 + 1e-12], [9]))
    assert flows.to_frame().to_numpy().tolist() == [[0.5, 0, 3, 0], [1, 10, 4, 0], [2, 21, 0, 9]]
    assert flows.receipts.amounts.tolist() == [3, 4, 9]
