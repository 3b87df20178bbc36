"""Bonds as a user of Python meets them."""

import datetime as dt

import pandas as pd
import pytest

import actuarial
from tests.markets import SAMPLES, payments


@pytest.mark.parametrize("kind", [str, dt.date.fromisoformat, dt.datetime.fromisoformat, pd.Timestamp])
def test_any_kind_of_date_and_the_market_yield_by_default(kind):
    bond, today = actuarial.Bond("par", 0.05, kind("2027-12-31"), price=100), kind("2025-12-31")
    assert bond.yield_to_maturity(today) == pytest.approx(0.05)
    assert bond.duration(today) == pytest.approx((1 - 1.05**-2) / 0.05)
    assert bond.macaulay_duration(today) == pytest.approx(1 + 1 / 1.05)
    assert bond.convexity(today) == pytest.approx((2 * 5 / 1.05**3 + 6 * 105 / 1.05**4) / 100)
    assert bond.accrued(kind("2026-03-14")) == pytest.approx(5 * 73 / 365)
    assert bond.flows(today).times.tolist() == [1, 2]


@pytest.mark.parametrize("day", ["31/12/2027", 5, None, pd.NaT])
def test_what_is_not_a_date_is_refused(day):
    with pytest.raises(actuarial.InputError, match="is not a date"):
        actuarial.Bond("b", 0.05, day)


def test_a_plain_list_of_bonds_serves_and_is_checked():
    bonds = [actuarial.Bond("Z", 0, "2027-12-31", price=94)]
    options = {"curve": 0.03, "strategy": "cash-flow"}
    assert actuarial.immunize(payments({2: 200}), bonds=bonds, **options).cost == pytest.approx(188)
    assert actuarial.curve(bonds=bonds, date="2025-12-31").curve.discount(2) == pytest.approx(0.94)
    for wrong, words in ((bonds * 2, "also in row"), ([], "one or more"), (["Z"], "one or more")):
        with pytest.raises(actuarial.InputError, match=words):
            actuarial.immunize(payments({2: 200}), bonds=wrong, **options)


def test_bonds_read_for_one_date_are_checked_again_for_another():
    bonds = actuarial.read_bonds(SAMPLES / "bonds.csv", date="2025-12-31")
    assert [bond.id for bond in bonds] == pd.read_csv(SAMPLES / "bonds.csv")["id"].tolist()
    with pytest.raises(actuarial.InputError, match="matured"):
        actuarial.read_bonds(bonds, date="2030-12-31")


def test_a_column_that_is_not_understood_is_named(tmp_path):
    path = tmp_path / "b.csv"
    path.write_text("id,coupon,maturity,price,pays\nA,0.04,2030-06-30,101.5,2\n")
    assert "'pays'" in actuarial.read_bonds(path, date="2025-12-31").source.notes[0]
