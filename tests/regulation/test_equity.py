"""Art. 3.2, at each limit."""

import datetime as dt

import pytest

from tests.regulation.cases import DATE, EDGE, bond, check, equity, flows, run, undated

PAYMENTS = {5: 1000, 10: 100, 11: 300, 12: 200}


def with_equity(*shares, payments=PAYMENTS, interpret=None, **business):
    holdings = [bond(coupon=0.0), *shares]
    return run(flows(payments, date=DATE), "duration", holdings, 0, business, interpret=interpret)


@pytest.mark.parametrize(("step", "passes"), EDGE)
def test_a_quarter_of_the_reserve_at_the_start(step, passes):
    start = dt.date(2024, 1, 1)
    shares = equity(250 + step * 1e-6, bought=start, price=180), equity(40, name="later")
    assert check(with_equity(*shares, start=start, start_reserve=1000), "equity_at_start").passed is passes
    assert check(with_equity(*shares), "equity_at_start").passed is None


@pytest.mark.parametrize(("step", "passes"), EDGE)
def test_never_above_half_of_the_reserve(step, passes):
    result = with_equity(equity(250, price=200 + step * 1e-6), reserve=1000)
    assert check(result, "equity_share").passed is passes


@pytest.mark.parametrize(("step", "passes"), EDGE)
@pytest.mark.parametrize(("bought", "room"), [(DATE, 500), (dt.date(2025, 12, 30), 600)])
def test_no_more_than_the_payments_due_over_ten_years_after_purchase(step, passes, bought, room):
    assert (
        check(with_equity(equity(room + step * 1e-6, bought=bought)), "equity_late_payments").passed is passes
    )


@pytest.mark.parametrize(("step", "passes"), EDGE)
def test_the_assumed_return(step, passes):
    assert check(with_equity(equity(1, assumed_return=0.03 + step * 1e-8)), "equity_return").passed is passes


def test_with_no_assumed_return_there_is_no_rate():
    result = with_equity(equity(100, assumed_return=None))
    assert check(result, "equity_return").passed is check(result, "equity_share").passed is None
    assert "no yield" in result.proofs["duration"].reserving.detail


@pytest.mark.parametrize(
    ("interpretation", "left"), [("last", [1000, 100, 250]), ("pro-rata", [1000, 100, 150, 100])]
)
def test_the_payments_that_equity_backs_are_left_out(interpretation, left):
    result = with_equity(equity(250), interpret={"equity-backs": interpretation})
    assert result.duration_matching.payments.amounts.tolist() == pytest.approx(left)


def test_equity_earns_93_percent_of_its_assumed_return():
    result = run(flows({12: 500}, date=DATE), "duration", [equity(100)])
    assert result.proofs["duration"].reserving.rate == pytest.approx(0.93 * 0.03)


@pytest.mark.parametrize(("step", "passes"), EDGE)
@pytest.mark.parametrize(("years", "due"), [(5, 120), (4.5, 120), (4, 150), (3, 200), (2, 300), (1, 600)])
def test_the_run_in(step, passes, years, due):
    held = equity(100, bought=dt.date(2010, 1, 1), price=400), undated("cash", due - step * 1e-6, run_in=True)
    assert check(with_equity(*held, payments={years: 2000}, reserve=2000), "equity_run_in").passed is passes


def test_the_run_in_asks_nothing_with_over_five_years_left():
    result = with_equity(equity(400, bought=dt.date(2010, 1, 1)), payments={5.1: 2000}, reserve=2000)
    assert check(result, "equity_run_in").minimum == 0
