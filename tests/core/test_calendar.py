from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from actuarial import InputError
from actuarial.core.calendar import add_months, date_after, month_and_day, years_between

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
        date_after(date(2025, 12, 31), 7974.5)


def test_every_day_of_four_centuries_is_split_as_numpy_splits_it():
    for first in ("0001", "1900", "9600"):
        days = np.datetime64(first, "D") + np.arange(146_097)
        months = days.astype("datetime64[M]")
        month, day = month_and_day(days)
        assert (month == months.astype(int) + 12 * 1970).all()
        assert (day == (days - months).astype(int) + 1).all()


@pytest.mark.parametrize("start", ["2023-01-31", "2024-02-29", "2023-02-28", "2025-09-30", "2024-05-15"])
def test_arrays_agree_with_a_count_of_anniversaries_by_pandas(start):
    anniversaries = [pd.Timestamp(start) + pd.DateOffset(months=count) for count in range(-14, 30)]
    known = np.array(anniversaries, dtype="datetime64[D]")
    days = np.arange(known[0], known[-1])
    expected = np.interp(days.astype(int), known.astype(int), np.arange(-14, 30)) / 12
    np.testing.assert_allclose(years_between(date.fromisoformat(start), days), expected, atol=1e-14)
    assert (add_months(date.fromisoformat(start), np.arange(-14, 30)) == known).all()
