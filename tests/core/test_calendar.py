from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from actuarial import InputError
from actuarial.core.calendar import add_months, date_after, years_between

days = st.dates(date(1900, 1, 1), date(2200, 1, 1))


@pytest.mark.parametrize(
    ("start", "end", "months"),
    [
        (date(2025, 12, 31), date(2026, 2, 28), 2),
        (date(2025, 12, 31), date(2026, 6, 30), 6),
        (date(2025, 12, 31), date(2028, 2, 29), 26),
        (date(2025, 12, 31), date(2028, 2, 28), 25 + 28 / 29),
        (date(2024, 2, 29), date(2025, 2, 28), 12),
        (date(2024, 2, 29), date(2028, 2, 29), 48),
        (date(2025, 1, 15), date(2025, 2, 22), 1.25),
        (date(2025, 3, 15), date(2024, 3, 15), -12),
    ],
)
def test_years_are_calendar_months_and_a_share_of_the_next(start, end, months):
    assert years_between(start, end) == approx(months / 12, abs=1e-14)


def test_a_short_month_does_not_pull_later_months_back():
    start = date(2024, 1, 31)
    assert [add_months(start, months).day for months in (1, 2, 3, 13, -2)] == [29, 31, 30, 28, 30]


@given(days, days)
def test_each_day_is_later_than_the_last_and_can_be_recovered(start, end):
    years = years_between(start, end)
    assert years < years_between(start, end + timedelta(days=1))
    assert date_after(start, years) == end


def test_a_date_beyond_the_calendar_is_our_own_error():
    with pytest.raises(InputError, match="9999"):
        years_between(date(2025, 12, 31), date(9999, 12, 31))
