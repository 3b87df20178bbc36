import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from actuarial import InputError, SpotCurve
from actuarial.rates.bootstrap import bootstrap
from actuarial.rates.quotes import Quote, par_quotes


def test_two_par_rates_by_hand():
    curve = bootstrap(par_quotes(np.array([1.0, 2.0]), np.array([0.03, 0.04])))
    assert curve.discount([1, 2]) == approx([1 / 1.03, (1 - 0.04 / 1.03) / 1.04], rel=1e-14)


@pytest.mark.parametrize("rate", [-0.01, 0.0, 0.06])
def test_flat_half_yearly_par_rates_give_their_effective_rate(rate):
    curve = bootstrap(par_quotes(np.array([0.5, 2, 7, 30]), np.full(4, rate), 2))
    assert curve.rates == approx((1 + rate / 2) ** 2 - 1, abs=1e-13)


def test_a_term_shorter_than_a_coupon_period_earns_simple_interest():
    assert bootstrap(par_quotes(np.array([0.25]), np.array([0.04]))).discount(0.25) == approx(1 / 1.01)


def test_par_rates_with_gaps_agree_with_quantlib():
    terms, rates = [1, 2, 5, 10, 30], [-0.004, 0.001, 0.012, 0.021, 0.026]
    today, count = ql.Date(15, 1, 2020), ql.SimpleDayCounter()
    ql.Settings.instance().evaluationDate = today
    helpers = []
    for term, rate in zip(terms, rates, strict=True):
        dates = ql.MakeSchedule(today, today + ql.Period(term, ql.Years), ql.Period(ql.Annual))
        helpers.append(ql.FixedRateBondHelper(ql.makeQuoteHandle(100), 0, 100, dates, [rate], count))
    peer = ql.PiecewiseLogLinearDiscount(today, helpers, count)
    ours = bootstrap(par_quotes(np.array(terms, dtype=float), np.array(rates)))
    assert ours.discount(range(31)) == approx([peer.discount(float(year)) for year in range(31)], rel=1e-9)


@given(st.lists(st.floats(-0.02, 0.08), min_size=4, max_size=4), st.floats(0, 9))
def test_the_curve_that_priced_the_bonds_is_recovered(rates, coupon):
    true = SpotCurve([0.3, 1.7, 6.2, 19.9], rates)
    quotes = []
    for term in true.terms[::-1]:
        times = np.arange(term % 1, term + 0.5)
        amounts = coupon + 100.0 * (times == times[-1])
        quotes.append(Quote(str(term), times, amounts, float(amounts @ true.discount(times))))
    assert bootstrap(quotes).rates == approx(rates, abs=1e-11)


def test_bonds_that_mature_together_must_agree():
    first = Quote("A", [1], [104], 104 / 1.02)
    assert bootstrap([first, Quote("B", [1], [100], 100 / 1.02)]).rates == approx([0.02])
    with pytest.raises(InputError, match="'A' and 'B' mature together.*`fit="):
        bootstrap([first, Quote("B", [1], [100], 97)])


def test_a_price_below_the_earlier_coupons_is_named():
    with pytest.raises(InputError, match="'B'.*no spot rate at 2 years"):
        bootstrap([Quote("A", [1], [100], 98), Quote("B", [1, 2], [50, 150], 40)])
