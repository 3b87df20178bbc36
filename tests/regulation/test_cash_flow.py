"""Art. 2.1, at each limit and against a walk through the calendar."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from actuarial.core.calendar import years_between
from actuarial.errors import InputError
from actuarial.rates.curve import SpotCurve
from tests.regulation.cases import DATE, EDGE, check, flows, run


def monthly(liabilities, assets, premiums=None, date=DATE, reinvest=0.0, **options):
    case = flows(liabilities, assets, premiums, date, per_year=12)
    return run(case, "cash-flow", reinvest=reinvest, **options)


def balances(result):
    return result.cash_flow_matching.ledger["balance"].to_numpy()


def test_an_exact_match_passes_at_any_rate():
    amounts = dict.fromkeys(range(1, 361), 1234.56)
    assert monthly(amounts, amounts, reinvest=0.05).cash_flow_matching.passed is True


def test_without_a_reinvestment_rate_nothing_is_passed():
    result = monthly({1: 100}, {1: 500}, reinvest=None)
    assert [test.passed for test in result.cash_flow_matching.verdicts] == [None] * 3
    assert result.cash_flow_matching.passed is None and not result.assessed


@pytest.mark.parametrize(("step", "passes"), EDGE)
def test_final_balance(step, passes):
    result = monthly({24: 105 + step * 0.001}, {12: 100}, reinvest=0.05)
    assert check(result, "final_balance").margin == pytest.approx(-step * 0.001)
    assert result.cash_flow_matching.passed is passes


@pytest.mark.parametrize(("step", "passes"), EDGE)
def test_overdraft_of_three_months_payments(step, passes):
    result = monthly({1: 100, 2: 100, 3: 100, 4: 100}, {4: 100 - step * 0.001, 5: 400})
    test = check(result, "monthly_balance")
    assert (test.passed, test.minimum if not passes else -300) == (passes, -300)
    assert test.to_dict()["first_failure"] == (None if passes else "month 4 (2026-04)")


@pytest.mark.parametrize(("step", "passes"), EDGE)
@pytest.mark.parametrize("date", [DATE, None])
def test_overdraft_on_31_december(step, passes, date):
    result = monthly(dict.fromkeys(range(1, 13), 100), {1: 1050 - step * 0.001, 13: 200}, date=date)
    test = check(result, "december_balance")
    assert (test.passed, test.minimum, check(result, "monthly_balance").passed) == (passes, -150, True)
    assert any("31 December" in note for note in result.notes) == (date is None)


def test_december_is_the_calendars_not_the_twelfth_month():
    case = {"liabilities": {6: 100, 12: 100}, "assets": {7: 100, 12: 100}}
    assert monthly(**case).cash_flow_matching.passed
    result = monthly(**case, date=dt.date(2025, 6, 30))
    assert check(result, "december_balance").where == "month 6 (2025-12)"
    assert result.cash_flow_matching.passed is False
    assert any("reaches back" in note for note in result.notes)


@pytest.mark.parametrize(
    ("rate", "interpretation", "dear"),
    [(0.04, "multiple", 1.06), (0.04, "points", 1.54), (-0.02, "multiple", 0.97), (-0.02, "dearer", 0.99)],
)
def test_a_negative_balance_accrues_at_the_dearer_rate(rate, interpretation, dear):
    result = monthly({1: 100}, {3: 200}, reinvest=rate, interpret={"overdraft": interpretation})
    assert balances(result)[-1] == pytest.approx(200 - 100 * dear ** (2 / 12))
    assert any("favours an overdraft" in note for note in result.notes) == (dear == 0.97)


def test_mid_month_puts_payments_on_the_15th_and_receipts_last():
    options = {"reinvest": 0.05, "mid_month": True, "interpret": {"day-count": "act/365"}}
    result = monthly({0.9: 100}, {0.1: 101}, **options)
    assert balances(result)[0] == pytest.approx(101 - 100 * 1.05 ** (16 / 365))


def test_receipts_in_advance_meet_a_month_but_not_the_final_balance():
    result = monthly({1: 0.001, 12: 100}, {1: 100.001}, reinvest=-0.5)
    assert [test.passed for test in result.cash_flow_matching.verdicts] == [False, True, True]


def test_a_curve_lends_at_its_forward_rates():
    result = monthly({24: 1}, {12: 100}, reinvest=SpotCurve([1, 2], [0.01, 0.03]))
    assert balances(result)[-1] == pytest.approx(100 * 1.03**2 / 1.01 - 1)


def test_premiums_are_receipts_and_do_not_shrink_the_limits():
    case = {"liabilities": {12: 1000}, "assets": {13: 100}, "premiums": {12: 900}}
    assert monthly(**case).cash_flow_matching.passed is True
    assert monthly(**case, interpret={"premiums": "netted"}).cash_flow_matching.passed is False


def test_a_rounded_time_keeps_its_month():
    result = run(flows({0.1667: 100}, {0.1667: 100}), "cash-flow", reinvest=0.0)
    assert result.cash_flow_matching.ledger["payments"].tolist() == [0, 100]


@pytest.mark.parametrize(("time", "warned"), [(0.17, True), (0.1667, False), (0.33, False), (0.2, False)])
def test_a_time_that_rounding_moved_to_the_next_month_is_named(time, warned):
    result = run(flows({time: 100}, {time: 100}), "cash-flow", reinvest=0.02)
    assert any("just after a month's end" in note for note in result.notes) is warned


def test_a_month_passed_beyond_its_limit_says_why():
    result = run(flows({30: 100, 30.5: 1e-3}, {1: 100.001}), "cash-flow", reinvest=-0.01)
    monthly = check(result, "monthly_balance")
    assert monthly.passed and monthly.margin < 0 and "no later than payments" in monthly.detail


def test_real_days_need_a_date():
    with pytest.raises(InputError, match="`date`"):
        monthly({1: 1}, {1: 1}, date=None, interpret={"day-count": "act/360"})


def test_cash_alone_passes_the_law_but_not_the_review():
    case = {"liabilities": dict.fromkeys(range(1, 121), 10), "assets": {1: 1200}}
    lawful = monthly(**case)
    assert lawful.cash_flow_matching.passed and lawful.ria_warning
    assert check(monthly(**case, rules="review-2013"), "monthly_balance").where == "month 4 (2026-04)"


@pytest.mark.parametrize(("step", "passes"), EDGE)
def test_the_review_covers_a_short_month_from_the_two_before(step, passes):
    result = monthly({4: 100 + step * 0.001}, {1: 500, 2: 60, 3: 40}, rules="review-2013")
    assert result.cash_flow_matching.passed is passes


def test_the_review_does_not_spend_a_surplus_twice():
    result = monthly({2: 100, 3: 100}, {1: 100, 4: 100}, rules="review-2013")
    assert check(result, "monthly_balance").where == "month 3 (2026-03)"


def walk(start, receipts, payments, rate):
    """The law, a day at a time."""
    day, opening, fresh, paid, closing, passes = start, 0.0, 0.0, [0.0], [], True
    last, paid_in_year = max([*receipts, *payments]), 0.0
    while True:
        day += dt.timedelta(days=1)
        opening *= (1 + (1.5 * rate if opening < 0 else rate)) ** (1 / 365)
        fresh = fresh * (1 + rate) ** (1 / 365) + receipts.get(day, 0) - payments.get(day, 0)
        paid[-1] += payments.get(day, 0)
        paid_in_year += payments.get(day, 0)
        if (day + dt.timedelta(days=1)).day == 1:
            opening, fresh = opening + fresh, 0.0
            closing.append(opening)
            passes &= -opening <= sum(paid[-3:]) and (day.month < 12 or -opening <= paid_in_year / 8)
            paid.append(0.0)
            paid_in_year *= day.month < 12
            if day >= last:
                return closing, passes and opening >= 0


@given(st.dates(dt.date(2023, 1, 1), dt.date(2025, 1, 1)), st.floats(0.001, 0.08), st.integers(0, 10**6))
@pytest.mark.slow
def test_the_balances_agree_with_a_daily_walk(start, rate, seed):
    random = np.random.default_rng(seed)
    days = np.sort(random.integers(1, 900, 40))
    payments = {start + dt.timedelta(days=int(day)): random.uniform(50, 150) for day in days}
    receipts = {
        day + dt.timedelta(days=int(random.integers(0, 30))): paid * 1.1 for day, paid in payments.items()
    }
    timed = [
        {years_between(start, day): amount for day, amount in leg.items()} for leg in (payments, receipts)
    ]
    result = run(flows(*timed, date=start), "cash-flow", reinvest=rate, interpret={"day-count": "act/365"})
    closing, passes = walk(start, receipts, payments, rate)
    assert balances(result) == pytest.approx(closing, abs=1e-8)
    assert result.cash_flow_matching.passed == passes
