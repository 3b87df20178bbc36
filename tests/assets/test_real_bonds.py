"""Accrued interest of 113 German, Austrian and French government bonds, as quoted on 30 January 2008."""

import datetime as dt
from dataclasses import replace

import pandas as pd
import pytest

from actuarial.core.calendar import add_months
from actuarial.readers.bonds import read_bonds

QUOTED = dt.date(2008, 1, 30)
T_PLUS_1, T_PLUS_2, T_PLUS_3 = dt.date(2008, 1, 31), dt.date(2008, 2, 1), dt.date(2008, 2, 4)


@pytest.fixture(scope="module")
def quotes(outside):
    """Each bond as read, its country and its quoted accrued interest."""
    path = outside / "market" / "bonds_de_at_fr_2008-01-30.csv"
    frame = pd.read_csv(path)
    return list(zip(read_bonds(path, date=QUOTED).bonds, frame["country"], frame["accrued"], strict=True))


def regular(bond):
    """The file's issue date is not the day from which interest runs."""
    return replace(bond, issue_date=None)


def unexplained(quotes, country, settlement):
    return [
        (bond, accrued)
        for bond, where, accrued in quotes
        if where == country and abs(regular(bond).accrued(settlement) - accrued) > 1e-4
    ]


def test_austrian_bonds_settle_in_three_days(quotes):
    assert sum(country == "AUSTRIA" for _, country, _ in quotes) == 16
    assert not unexplained(quotes, "AUSTRIA", T_PLUS_3)


def test_french_bonds_settle_in_three_days_but_for_twelve_short_notes_in_one(quotes):
    notes = unexplained(quotes, "FRANCE", T_PLUS_3)
    assert len(notes) == 12
    for bond, accrued in notes:
        assert bond.maturity.day == 12
        assert regular(bond).accrued(T_PLUS_1) == pytest.approx(accrued, abs=1e-4)


def test_german_bonds_settle_in_two_days_and_five_are_in_a_long_first_coupon(quotes):
    young = unexplained(quotes, "GERMANY", T_PLUS_2)
    assert len(young) == 5
    for bond, accrued in young:
        first = regular(bond).payments(T_PLUS_2)[0][0]
        # The source divides all the days by this period's 366, so they can be recovered: a day is worth 0.011.
        days = accrued / (100 * bond.coupon) * 366
        start = T_PLUS_2 - dt.timedelta(round(days))
        assert days == pytest.approx(round(days), abs=0.01)
        assert start.weekday() == 4
        assert bond.issue_date < start < add_months(first, -12)
        # The market's rule puts the days before this period over 365.
        early = 100 * bond.coupon * (add_months(first, -12) - start).days * (1 / 365 - 1 / 366)
        ours = replace(bond, issue_date=start, first_coupon=first).accrued(T_PLUS_2)
        assert ours == pytest.approx(accrued + early, abs=1e-4)


def test_yields_are_those_of_the_day_and_give_back_the_prices(quotes):
    for bond, _, _ in quotes:
        rate = bond.yield_to_maturity(T_PLUS_2)
        assert 0.025 < rate < 0.05
        assert bond.clean_price(T_PLUS_2, rate) == pytest.approx(bond.price, abs=1e-9)
