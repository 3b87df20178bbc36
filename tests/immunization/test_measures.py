import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from actuarial import CashFlows, FlatCurve, InputError, SpotCurve
from actuarial.immunization import measures
from actuarial.immunization.measures import dispersion, redington, ria, ria_by_segment
from tests import published

ES_2004, ZERO = published.curve("es-2004"), FlatCurve(0.0)
CURVE = SpotCurve([1, 4, 10], [-0.01, 0.005, 0.03])


def on_months(pairs):
    return CashFlows([month / 12 for month, _ in pairs], [amount for _, amount in pairs])


legs = st.lists(st.tuples(st.integers(1, 120), st.floats(1, 100)), min_size=1, max_size=8).map(on_months)


@pytest.mark.parametrize(
    ("name", "expected", "tolerance", "gap"),
    [
        ("max_duration", 2.457394, 1e-6, 2.24),
        ("min_duration", 2.35, 0.005, -2.24),
        ("limited_ria", 0.24, 0.005, 0),
        ("max_ria", 0.63, 0.005, 0),
    ],
)
def test_the_reviews_portfolios(name, expected, tolerance, gap):
    flows = published.portfolio(name)
    assert flows.liabilities.present_value(ES_2004) == approx(44_270_753, abs=0.5)
    assert flows.liabilities.duration(ES_2004) == approx(11.1891, abs=5e-5)
    assert flows.assets.duration(ES_2004) - flows.liabilities.duration(ES_2004) == approx(gap, abs=0.005)
    for protect in (None, "ratio", "amount"):
        assert ria(flows.assets, flows.liabilities, ES_2004, protect) == approx(expected, abs=tolerance)
        assert redington(flows.assets, flows.liabilities, ES_2004, protect).met == (gap == 0)


def test_the_reviews_ria_by_segment():
    flows, table = (
        published.portfolio("max_duration"),
        pd.read_csv(published.FOLDER / "review-ria-by-segment.csv"),
    )
    segments = ria_by_segment(flows.assets, flows.liabilities, ES_2004, table["to"].tolist())
    for column in ("ria", "weight", "contribution"):
        assert [getattr(segment, column) for segment in segments] == approx(table[column].tolist(), abs=1e-5)


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        (1, (0.250, 15.755, 31.261, 0.000, 3.876, 0.500)),
        (2, (0.000, 15.505, 31.011, -0.218, 3.658, 0.962)),
        (3, (6.863, 22.369, 37.874, 0.833, 4.709, 1.106)),
        (4, (-15.445, 0.060, 15.569, -3.627, 0.250, 3.670)),
        (5, (0.000, 15.505, 0.000, 0.000, 3.876, 0.000)),
        (6, (-8.114, 7.391, 20.158, -1.595, 2.281, 1.806)),  # The first two are misprinted: -8.185, 7.321.
    ],
)
def test_iturricastillos_six_portfolios(number, expected):
    flows, curve = published.portfolio(f"portfolio_{number}"), published.curve("es-2010-06")
    spread = dispersion(flows.assets, flows.liabilities, curve)
    squared = spread.m_squared_net, spread.m_squared_assets, spread.m_squared_gaps
    ours = (
        *squared,
        spread.m_absolute_net,
        spread.m_absolute_assets,
        ria(flows.assets, flows.liabilities, curve),
    )
    assert ours == approx(expected, abs=0.005)


@given(legs, legs)
def test_ria_and_its_segments_are_the_grid_sums(assets, liabilities):
    coming, owed = (
        np.bincount(np.round(12 * leg.times).astype(int) - 1, leg.present_values(CURVE), 120)
        for leg in (assets, liabilities)
    )
    value = coming.sum()
    forwards = np.abs(np.cumsum(coming - owed * value / owed.sum())) / (12 * value)
    backwards = np.abs(np.cumsum((coming - owed)[::-1])) / (12 * value)
    assert ria(assets, liabilities, CURVE, "ratio") == approx(forwards.sum(), abs=1e-9)
    assert ria(assets, liabilities, CURVE, "amount") == approx(backwards.sum(), abs=1e-9)
    segments = ria_by_segment(assets, liabilities, CURVE, [2, 5, 10], "ratio", step=1 / 12)
    expected = [part.sum() for part in np.split(forwards, [24, 60])]
    assert [segment.contribution for segment in segments] == approx(expected, abs=1e-9)


def test_ria_off_any_grid_is_the_time_between_receipt_and_payment():
    assets, liabilities = CashFlows([1.234], [50]), CashFlows([3.579], [50])
    assert ria(assets, liabilities, ZERO) == approx(2.345)
    first, second = ria_by_segment(assets, liabilities, ZERO, [2])
    assert (first.ria, second.contribution, second.end) == approx((0.766, 1.579, 3.579))
    assert math.isnan(second.ria)


def test_a_surplus_counts_in_plain_ria_only_until_the_last_flow():
    liabilities, assets = CashFlows([1, 3], [100, 100]), CashFlows([1, 3, 50], [110, 110, 0])
    assert ria(assets, liabilities, ZERO) == approx(10 * 2 / 220)
    assert ria(assets, liabilities, ZERO, "ratio") == approx(0, abs=1e-15)
    assert ria(assets, liabilities, ZERO, "amount") == approx((20 * 1 + 10 * 2) / 220)
    assert math.isnan(ria(CashFlows([], []), liabilities, ZERO))


def test_each_protection_holds_its_own_figure_under_a_parallel_move():
    liabilities, moved = CashFlows([5], [100]), FlatCurve(0.001)
    ratio, amount = CashFlows([2, 8], [60, 60]), CashFlows([1, 9], [72.5, 47.5])
    met = [
        [redington(a, liabilities, ZERO, p).met for p in (None, "ratio", "amount")] for a in (ratio, amount)
    ]
    assert met == [[False, True, False], [False, False, True]]
    assert 0 < ratio.present_value(moved) / liabilities.present_value(moved) - 1.2 < 1e-5
    assert 0 < (amount - liabilities).present_value(moved) - 20 < 1e-3


@given(legs)
def test_key_rate_durations_are_what_triangular_bumps_give_and_add_up(flows):
    keys, bump = [1, 3, 7.5], 1e-6
    durations = measures.key_rate_durations(flows, CURVE, keys)
    for index, duration in enumerate(durations):
        down, up = (CURVE.shifted(measures.triangular_shift(keys, index, size)) for size in (-bump, bump))
        change = flows.present_value(down) - flows.present_value(up)
        assert duration == approx(change / (2 * bump * flows.present_value(CURVE)), abs=1e-6)
    assert durations.sum() == approx(flows.duration(CURVE))


def test_a_triangle_fades_to_its_neighbours():
    shift = measures.triangular_shift([1, 3, 7], 1, 0.01)
    assert shift(np.array([0.5, 1, 2, 3, 6, 7, 9])) == approx([0, 0, 0.005, 0.01, 0.0025, 0, 0])


def test_macaulay_duration_is_that_of_the_bond_at_its_own_yield():
    bond, curve = CashFlows([1, 2], [5, 105]), SpotCurve([1, 2], [0.01, 0.06])
    v = (-5 + math.sqrt(25 + 420 * bond.present_value(curve))) / 210
    assert measures.macaulay_duration(bond, curve) == approx((5 * v + 210 * v**2) / (5 * v + 105 * v**2))
    assert measures.macaulay_duration(bond, FlatCurve(0.05)) == approx(1 + 1 / 1.05)
    assert math.isnan(measures.macaulay_duration(CashFlows([1, 2], [-5, 105]), curve))


@pytest.mark.parametrize("terms", [[], [0, 1], [3, 1], [1, 1], [math.nan], [1, math.inf]])
def test_bad_key_terms_are_refused(terms):
    with pytest.raises(InputError, match="rising order"):
        measures.key_rate_weights([1.0], terms)


def test_redingtons_conditions_are_checks_within_a_share_of_the_liabilities_figure():
    owed = CashFlows([5], [100])
    within, beyond = (redington(owed * scale, owed, ZERO, tolerance=0.01).value for scale in (1.009, 1.011))
    assert (within.passed, beyond.passed, beyond.miss) == (True, False, pytest.approx(1.1))
    assert (beyond.figure, beyond.minimum) == (pytest.approx(101.1), 100)
