import math

import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from actuarial import FlatCurve, InputError, SpotCurve

CURVE = SpotCurve([1, 3, 10], [-0.005, 0.01, 0.03], name="mine")
rates = st.floats(-0.05, 0.2)


def test_discount_factors_are_log_linear_between_terms_and_from_one():
    v1, v3 = 0.995**-1, 1.01**-3
    assert CURVE.discount([0, 0.5, 1, 2, 3]) == approx([1, math.sqrt(v1), v1, math.sqrt(v1 * v3), v3])
    assert CURVE.spot([0, 1, 3, 10]) == approx([-0.005, -0.005, 0.01, 0.03])


def test_interpolation_and_extrapolation_agree_with_quantlib():
    today, days = ql.Date(1, 1, 2020), np.array([0, 365, 1095, 3650])
    dates = [today + int(day) for day in days]
    peer = ql.DiscountCurve(dates, [1, 0.995**-1, 1.01**-3, 1.03**-10], ql.Actual365Fixed())
    times = np.linspace(0, 40, 57)
    ours = SpotCurve(CURVE.terms, CURVE.rates, "flat-forward").discount(times)
    assert ours == approx([peer.discount(time, True) for time in times], rel=1e-10)


@given(st.lists(rates, min_size=3, max_size=3), st.floats(0.1, 5), st.floats(0.1, 5))
def test_forwards_compound_to_the_spot_rate(spots, start, length):
    curve = SpotCurve([1, 3, 10], spots)
    grown = (1 + curve.spot(start)) ** start * (1 + curve.forward(start, start + length)) ** length
    assert grown == approx(1 / curve.discount(start + length))
    assert curve.seen_from(start).spot(length) == approx(curve.forward(start, start + length), abs=1e-12)


@given(rates, st.floats(0, 100))
def test_a_flat_curve_is_compound_interest(rate, time):
    assert FlatCurve(rate).discount(time) == approx((1 + rate) ** -time)


def test_shifts_add_to_annual_spot_rates_and_leave_the_curve_alone():
    times = np.array([0.3, 2, 10])
    before = CURVE.spot(times)
    assert CURVE.shifted(-0.02).spot(times) == approx(before - 0.02)
    assert CURVE.shifted(lambda t: t / 1000).spot(times) == approx(before + times / 1000)
    assert CURVE.spot(times) == approx(before)


@pytest.mark.parametrize("curve", [CURVE, CURVE.shifted(0.01), CURVE.seen_from(4)])
def test_nothing_is_extrapolated_unasked(curve):
    assert 0 < curve.discount(curve.last_term) < 1
    with pytest.raises(InputError, match='mine.*`extrapolate="flat-forward"`'):
        curve.discount(curve.last_term + 0.01)


@pytest.mark.parametrize(
    "build",
    [
        lambda: SpotCurve([], []),
        lambda: SpotCurve([1, 2], [0.01]),
        lambda: SpotCurve([2, 1], [0.01, 0.01]),
        lambda: SpotCurve([0, 1], [0.01, 0.01]),
        lambda: SpotCurve([1], [3.5]),
        lambda: SpotCurve([1], [math.nan]),
        lambda: SpotCurve([1], [0.01], "linear"),
        lambda: FlatCurve(-1),
        lambda: FlatCurve(math.nan),
        lambda: CURVE.discount(-0.5),
        lambda: CURVE.discount([1, math.nan]),
        lambda: CURVE.shifted(-2).discount(1),
        lambda: CURVE.seen_from(-1),
        lambda: CURVE.forward(2, 2),
    ],
)
def test_nonsense_is_refused(build):
    with pytest.raises(InputError):
        build()
