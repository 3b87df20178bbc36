"""Bonds against QuantLib, and against sums worked by hand."""

import datetime as dt
import random

import pytest
import QuantLib as ql

from actuarial.assets.bond import FREQUENCIES, BadTerm, Bond
from actuarial.assets.day_counts import DAY_COUNTS
from actuarial.core.calendar import add_months

D = dt.date


def ql_date(day):
    return ql.Date(day.day, day.month, day.year)


def generated(seed, day_count):
    """A bond with a regular, short or long first coupon, and a date in its life."""
    rng = random.Random(seed)
    frequency = rng.choice(FREQUENCIES)
    step = 12 // frequency
    month_end = rng.random() < 1 / 3
    anchor = D(2027, 1, 31 if month_end else rng.randint(1, 27))
    offset = rng.randrange(24)
    first = add_months(anchor, offset)
    maturity = add_months(anchor, offset + step * rng.randint(1, 40))
    regular = add_months(anchor, offset - step)
    issue = regular + dt.timedelta(days=rng.choice([0, 1, -1]) * rng.randint(1, 27 * step))
    end = rng.choice([first, maturity])
    date = issue + dt.timedelta(days=rng.randrange((end - issue).days - (end == maturity) * 2))
    coupon = rng.randint(1, 80) / 800
    bond = Bond(
        "b", coupon, maturity, frequency=frequency, day_count=day_count, issue_date=issue, first_coupon=first
    )
    return bond, date, month_end, rng.uniform(-0.01, 0.12)


def in_quantlib(bond, month_end):
    schedule = ql.Schedule(
        ql_date(bond.issue_date),
        ql_date(bond.maturity),
        ql.Period(12 // bond.frequency, ql.Months),
        ql.NullCalendar(),
        ql.Unadjusted,
        ql.Unadjusted,
        ql.DateGeneration.Backward,
        month_end,
        ql_date(bond.first_coupon),
    )
    counter = {
        "ACT/ACT": ql.ActualActual(ql.ActualActual.ISMA),
        "ACT/ACT-ISDA": ql.ActualActual(ql.ActualActual.ISDA),
        "ACT/365": ql.Actual365Fixed(),
        "ACT/360": ql.Actual360(),
        "30/360": ql.Thirty360(ql.Thirty360.BondBasis),
        "30E/360": ql.Thirty360(ql.Thirty360.European),
    }[bond.day_count]
    return ql.FixedRateBond(0, 100.0, schedule, [bond.coupon], counter, ql.Unadjusted), counter


@pytest.mark.parametrize("day_count", DAY_COUNTS)
@pytest.mark.sweep
def test_generated_bonds_agree_with_quantlib(day_count):
    for seed in range(200):
        bond, date, month_end, rate = generated(seed, day_count)
        long_first = bond.issue_date < add_months(bond.first_coupon, -12 // bond.frequency)
        if day_count == "ACT/ACT" and month_end and long_first:
            continue  # QuantLib's notional period before the first leaves the month end; see the next test.
        peer, counter = in_quantlib(bond, month_end)
        on, quoted = ql_date(date), ql.InterestRate(rate, counter, ql.Compounded, bond.frequency)
        theirs = {}
        for flow in peer.cashflows():
            if flow.date() > on:
                theirs[flow.date().to_date()] = theirs.get(flow.date().to_date(), 0) + flow.amount()
        clean = ql.BondFunctions.cleanPrice(peer, quoted, on)
        assert dict(bond.payments(date)) == pytest.approx(theirs, abs=1e-11), seed
        assert bond.accrued(date) == pytest.approx(peer.accruedAmount(on), abs=1e-11), seed
        assert bond.clean_price(date, rate) == pytest.approx(clean, abs=1e-9), seed
        assert bond.yield_to_maturity(date, clean) == pytest.approx(rate, abs=1e-9), seed
        for ours, kind in (
            (bond.duration, ql.Duration.Modified),
            (bond.macaulay_duration, ql.Duration.Macaulay),
        ):
            assert ours(date, rate) == pytest.approx(
                ql.BondFunctions.duration(peer, quoted, kind, on), abs=1e-9
            )
        assert bond.convexity(date, rate) == pytest.approx(
            ql.BondFunctions.convexity(peer, quoted, on), abs=1e-8
        )


def test_a_long_first_coupon_is_split_into_notional_month_end_periods():
    bond = Bond(
        "b", 0.04, D(2030, 12, 31), frequency=2, issue_date=D(2025, 3, 1), first_coupon=D(2025, 12, 31)
    )
    # 121 of the 181 days from 31 December to 30 June, then a whole period.
    assert bond.payments(D(2025, 3, 1))[0] == (D(2025, 12, 31), pytest.approx(2 * (1 + 121 / 181)))


def test_a_zero_coupon_bond_agrees_with_quantlib():
    bond, date = Bond("z", 0.0, D(2040, 5, 15), 61.5, day_count="ACT/365"), D(2025, 12, 31)
    peer = ql.ZeroCouponBond(0, ql.NullCalendar(), 100.0, ql_date(bond.maturity), ql.Unadjusted)
    quoted = ql.InterestRate(bond.yield_to_maturity(date), ql.Actual365Fixed(), ql.Compounded, ql.Annual)
    assert ql.BondFunctions.cleanPrice(peer, quoted, ql_date(date)) == pytest.approx(61.5, abs=1e-10)
    assert bond.payments(date) == [(bond.maturity, 100.0)]
    assert bond.accrued(date) == 0


def test_flows_are_timed_in_calendar_months_and_leave_out_todays_coupon():
    flows = Bond("b", 0.04, D(2027, 6, 30), frequency=2).flows(D(2025, 12, 31))
    assert flows.times.tolist() == [0.5, 1.0, 1.5]
    assert flows.amounts.tolist() == [2.0, 2.0, 102.0]


def test_a_first_coupon_on_the_30th_keeps_coupons_off_the_month_end():
    bond = Bond(
        "b", 0.04, D(2027, 6, 30), frequency=2, issue_date=D(2025, 6, 30), first_coupon=D(2025, 12, 30)
    )
    assert bond.payments(D(2026, 7, 1))[0] == (D(2026, 12, 30), 2.0)


def test_only_coupons_up_to_the_first_call_are_certain():
    bond = Bond("b", 0.05, D(2035, 6, 1), call_date=D(2027, 6, 1))
    certain = bond.certain_flows(D(2025, 6, 1))
    assert (certain.times.tolist(), certain.amounts.tolist()) == ([1, 2], [5, 5])
    assert not len(bond.certain_flows(D(2028, 1, 1)))
    assert Bond("b", 0.05, D(2027, 6, 1), call_date=D(2027, 6, 1)).certain_flows(D(2027, 1, 1)).amounts == [
        105
    ]


@pytest.mark.parametrize(
    ("terms", "field"),
    [
        ({"coupon": 3.5}, "coupon"),
        ({"coupon": float("nan")}, "coupon"),
        ({"price": 0.0}, "price"),
        ({"lot": -1.0}, "lot"),
        ({"frequency": 5}, "frequency"),
        ({"day_count": "ACT/364"}, "day_count"),
        ({"maturity": D(9999, 12, 31)}, "maturity"),
        ({"issue_date": D(2031, 1, 1)}, "issue_date"),
        ({"call_date": D(2031, 1, 1)}, "call_date"),
        ({"first_coupon": D(2026, 6, 1)}, "first_coupon"),
        ({"issue_date": D(2025, 1, 1), "first_coupon": D(2026, 5, 1)}, "first_coupon"),
    ],
)
def test_impossible_terms_are_named(terms, field):
    with pytest.raises(BadTerm) as error:
        Bond(**{"id": "b", "coupon": 0.03, "maturity": D(2030, 6, 1), **terms})
    assert error.value.field == field
