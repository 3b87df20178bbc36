"""Eligibility, the share of each yield, and the reserving rates against the roots of a polynomial."""

import datetime as dt
import math

import numpy as np
import pytest
import QuantLib as ql

from actuarial.assets.bond import Bond
from actuarial.assets.ratings import rating_groups
from actuarial.errors import InputError
from actuarial.rates.curve import FlatCurve
from actuarial.regulation.eligibility import eligibility, yield_share
from actuarial.regulation.general_rate import rate_from_bond_rates
from actuarial.regulation.holdings import Holding, legal_yield, position_of
from actuarial.regulation.rules import ORDEN_1998
from tests.regulation.cases import DATE, EDGE, bond, check, equity, flows, leg, run, settings, undated


def test_notches_are_ignored():
    assert rating_groups("AAA/aa-; A1, Baa3 BB+|B2 CCC A (low) NR") == (1, 1, 2, 3, 4, 5, 6, 2)
    with pytest.raises(InputError, match="not a rating"):
        rating_groups("AAAA")


@pytest.mark.parametrize(
    ("holding", "by_flows", "by_duration"),
    [
        (bond(rating="AAA"), 0.95, 0.93),
        (bond(rating="A-"), 0.92, 0.90),
        (bond(rating="BBB+"), 0.89, 0.87),
        (bond(rating="BB", purchase_rating="A"), 0.80, 0.78),
        (bond(rating="B", purchase_rating="A"), 0.63, 0.61),
        (bond(rating="CCC"), math.nan, math.nan),
        (bond(rating="AA/A/BBB-"), 0.92, 0.90),
        (bond(rating="BB", issuer_type="spain"), 0.95, 0.93),
        (bond(rating="", kind="fund"), 0.89, 0.87),
        (bond(rating="AA", kind="fund"), 0.95, 0.93),
        (undated("money-fund", 1), 0.92, 0.90),
        (equity(1), math.nan, 0.93),
    ],
)
def test_share_of_the_yield(holding, by_flows, by_duration):
    found = [yield_share(holding, settings(), method) for method in ("cash-flow", "duration")]
    assert found == pytest.approx([by_flows, by_duration], nan_ok=True)


@pytest.mark.parametrize(
    ("holding", "options", "eligible"),
    [
        (bond(rating="BBB-"), {}, True),
        (bond(rating="BB+"), {}, False),
        (bond(rating="B-", purchase_rating="BBB-"), {}, True),
        (bond(rating="CCC+", purchase_rating="AAA"), {}, False),
        (bond(rating="A", purchase_rating="BB"), {}, False),
        (bond(rating="NR"), {}, False),
        (bond(rating=""), {}, None),
        (bond(rating="BBB-/Ba1"), {}, False),
        (bond(rating="BBB-/Ba1"), {"interpret": {"split-rating": "highest"}}, True),
        (bond(rating="B", issuer_type="spain"), {}, True),
        (bond(rating="CCC", issuer_type="spain"), {}, False),
        (bond(rating="BB", issuer_type="public"), {}, None),
        (bond(rating="BB", issuer_type="public"), {"spain": 4}, True),
        (bond(rating="B", issuer_type="public"), {"spain": 4}, False),
        (bond(related=True), {}, False),
        (bond(kind="fund", rating="", redemption_days=3), {}, True),
        (bond(kind="fund", rating="", redemption_days=4), {}, False),
        (bond(kind="fund", rating=""), {}, None),
        (undated("cash", 1), {}, True),
        (undated("other", 1, rating="AAA"), {}, False),
        (undated("equity-fund", 1, redemption_days=1), {}, True),
        (undated("equity-fund", 1, redemption_days=2), {}, False),
        (equity(1, traded_share=0.801), {}, True),
        (equity(1, traded_share=0.8), {}, False),
        (equity(1, rating="BB"), {}, False),
        (equity(1), {"method": "cash-flow"}, False),
        (bond(rating="BB", purchase_rating="A"), {"rules": "1998"}, False),
        (bond(rating="BB", issuer_type="spain"), {"rules": "1998"}, False),
        (undated("money-fund", 1), {"rules": "1998"}, False),
    ],
)
def test_eligibility(holding, options, eligible):
    rest = {name: value for name, value in options.items() if name not in ("method", "spain")}
    found = eligibility(holding, settings(**rest), options.get("method", "duration"), options.get("spain"))
    assert found.eligible is eligible and bool(found.reason) == (eligible is not True)


def test_only_eligible_holdings_and_flows_before_a_call_count():
    holdings = [bond("CALL", call=2), bond("JUNK", rating="BB"), undated("cash", 7)]
    result = run(flows({3: 10}, {5: 9999}, date=DATE), "cash-flow", holdings, reinvest=0)
    assert dict(zip(result.flows.assets.times, result.flows.assets.amounts, strict=True)) == {
        0: 7,
        1: 40,
        2: 40,
    }
    assert (check(result, "eligibility").where, result.failed) == ("JUNK", True)
    assert result.cash_flow_matching.passed and any("holdings are used" in note for note in result.notes)


def test_the_purchase_yield_agrees_with_quantlib_between_coupons():
    terms = Bond("B", 0.045, dt.date(2034, 3, 15), frequency=2, day_count="30/360")
    position = position_of(Holding("B", 100, 97.3, dt.date(2021, 7, 15), terms), DATE, FlatCurve(0.0))
    count = ql.Thirty360(ql.Thirty360.BondBasis)
    schedule = ql.MakeSchedule(ql.Date(15, 3, 2020), ql.Date(15, 3, 2034), ql.Period(6, ql.Months))
    peer = ql.FixedRateBond(0, 100, schedule, [0.045], count, ql.Unadjusted)
    price = ql.BondPrice(97.3, ql.BondPrice.Clean)
    expected = peer.bondYield(price, count, ql.Compounded, ql.Annual, ql.Date(15, 7, 2021), 1e-13)
    assert position.purchase_yield == pytest.approx(expected, abs=1e-11)


def root(value, yearly):
    """The rate at which amounts at the ends of years 1, 2, ... are worth `value`."""
    (v,) = [v.real for v in np.roots([*yearly[::-1], -value]) if abs(v.imag) < 1e-12 and v.real > 0]
    return 1 / v - 1


def worth(yearly, rate):
    return sum(amount / (1 + rate) ** year for year, amount in enumerate(yearly, 1))


SHORT, LONG = np.array([30, 30, 1030, 0, 0]), np.array([100, 100, 100, 100, 2100])
HOLDINGS = [bond("SHORT", 1000, 3, 0.03, 98, rating="AA/A"), bond("LONG", 2000, 5, 0.05, 104, rating="BBB")]
YIELDS = np.array([root(980, SHORT), root(2080, LONG)])
PAID = np.array([100, 120, 1100, 130, 2050])


def reduced(shares):
    return worth(SHORT, shares[0] * YIELDS[0]) + worth(LONG, shares[1] * YIELDS[1])


def rate_of(method, premiums=0, paid=PAID, business=None, **options):
    legs = [dict(enumerate(np.broadcast_to(amounts, 5).tolist(), 1)) for amounts in (paid, 0, premiums)]
    result = run(
        flows(*legs, date=DATE), method, HOLDINGS, business=business, **{"reinvest": 0.01, **options}
    )
    return result.proofs[method].reserving, result


def test_cash_flow_rate_and_the_cost_of_a_breach():
    rate, result = rate_of("cash-flow", business={"general_rate": FlatCurve(0.01), "surrender_value": 0})
    value = reduced([0.935, 0.89])
    assert result.conditions_met("cash-flow") is True
    assert rate.rate == pytest.approx(root(value, PAID), abs=1e-12)
    assert (rate.provision, rate.breach_cost) == pytest.approx((value, worth(PAID, 0.01) - value))


def test_duration_rate_comes_from_the_receipts():
    assert rate_of("duration")[0].rate == pytest.approx(root(reduced([0.915, 0.87]), SHORT + LONG), abs=1e-12)


def test_periodic_premiums():
    premiums, paid = np.array([200, 200, 200, 0, 0]), PAID + np.array([0, 0, 0, 0, 620])
    by_flows = rate_of("cash-flow", premiums, paid)[0].rate
    assert reduced([0.935, 0.89]) + worth(premiums, by_flows) == pytest.approx(worth(paid, by_flows))
    assert rate_of("duration", premiums, paid)[0].rate == pytest.approx(rate_of("duration")[0].rate)
    other = rate_of("duration", premiums, paid, interpret={"duration-rate": "payments"})[0].rate
    assert other == pytest.approx(root(reduced([0.915, 0.87]), paid - premiums))


def test_deducting_the_final_balance():
    value = reduced([0.935, 0.89])
    final = worth(SHORT + LONG - PAID, 0.01) * 1.01**5
    expected = root(value - final / (1 + root(value, SHORT + LONG)) ** 5, PAID)
    assert rate_of("cash-flow", business={"deduct_final_balance": True})[0].rate == pytest.approx(expected)


def test_leaving_receipts_out_needs_the_tests_to_pass_without_them():
    small, business = np.array([100, 120, 1100, 0, 0]), {"leave_out": ("LONG@2029-12-31",)}
    rate, result = rate_of("cash-flow", paid=small, business=business)
    kept = worth(SHORT, 0.935 * YIELDS[0]) + worth(LONG[:3], 0.89 * YIELDS[1])
    assert check(result, "left_out").passed and rate.rate == pytest.approx(root(kept, small))
    rate, result = rate_of("cash-flow", business=business)
    assert (check(result, "left_out").passed, rate.deduction) == (False, 0)


@pytest.mark.parametrize(
    ("method", "with_profit", "capped"),
    [("duration", False, True), ("cash-flow", False, False), ("cash-flow", True, True)],
)
def test_the_premium_rate_caps_duration_matching_and_with_profit_business(method, with_profit, capped):
    rate, _ = rate_of(method, business={"premium_rate": 0.01, "with_profit": with_profit})
    assert (rate.rate == 0.01) is capped and rate.provision == pytest.approx(worth(PAID, rate.rate))


@pytest.mark.parametrize("method", ["cash-flow", "duration"])
def test_the_1998_rate_is_the_weighted_mean_of_reduced_yields(method):
    expected = np.average(YIELDS * [0.935, 0.89], weights=[980, 2080])
    assert rate_of(method, rules="1998")[0].rate == pytest.approx(expected)


def test_a_rate_names_the_tests_that_it_rests_on_and_were_not_made():
    case = flows({5: 1000}, date=DATE)
    open_ended = run(case, "cash-flow", [bond()], business={"surrender_value": 0})
    proven = run(case, "cash-flow", [bond()], business={"surrender_value": 0}, reinvest=0.02)
    assert any("not assessed: Final balance" in note for note in open_ended.notes)
    assert not any("not assessed" in note for note in proven.notes)


def test_a_bond_past_its_first_call_is_named_as_counting_for_nothing():
    result = run(flows({5: 1000}, date=DATE), "duration", [bond(), bond("C", call=-1)])
    assert any("no receipt counts: C." in note for note in result.notes)


def test_the_1998_general_rate():
    assert rate_from_bond_rates([0.05, 0.04, 0.03], ORDEN_1998.general_rate) == pytest.approx(0.6 * 0.043)
    with pytest.raises(InputError, match="Give 3"):
        rate_from_bond_rates([0.05], ORDEN_1998.general_rate)


def test_an_equation_with_two_roots_gives_no_rate():
    assert math.isnan(legal_yield(leg({1: 230, 2: -132}), 100))  # Both 10% and 20% solve it.


@pytest.mark.parametrize(("step", "passes"), EDGE)
def test_surrender_values_against_market_prices(step, passes):
    holding = Holding("B", 1000, 100, DATE, bond().bond, rating="A", price=90)
    result = run(
        flows({5: 10}, date=DATE), "duration", [holding], business={"surrender_value": 900 + step * 1e-6}
    )
    assert result.surrender.passed is passes
