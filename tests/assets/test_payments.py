"""A whole list's payments against those of each bond, which are checked against QuantLib."""

import datetime as dt

import numpy as np
import pytest

from actuarial.assets.bond import FREQUENCIES, Bond
from actuarial.assets.day_counts import DAY_COUNTS, ICMA
from actuarial.assets.payments import certain_payments


def random_bond(rng, date):
    maturity = date + dt.timedelta(int(rng.integers(1, rng.choice([40, 400, 9000]))))
    if rng.random() < 0.6:  # The last days of a month are where calendars go wrong.
        next_month = (maturity.replace(day=1) + dt.timedelta(32)).replace(day=1)
        maturity = max(maturity, next_month - dt.timedelta(int(rng.integers(1, 5))))
    return Bond(
        "b",
        rng.choice([0.0, 0.03, 0.0525]),
        maturity,
        frequency=int(rng.choice(FREQUENCIES)),
        day_count=ICMA if rng.random() < 0.8 else str(rng.choice(DAY_COUNTS)),
        issue_date=date - dt.timedelta(int(rng.integers(1, 800))) if rng.random() < 0.4 else None,
        call_date=date + (maturity - date) / 2 if rng.random() < 0.1 else None,
    )


@pytest.mark.parametrize(
    "day", ["2025-12-31", "2024-02-29", "2025-02-28", "2025-06-30", "2026-01-30", "2026-03-01", "2025-08-15"]
)
@pytest.mark.parametrize("count", [1, 200])
def test_a_list_pays_what_its_bonds_pay(day, count):
    date = dt.date.fromisoformat(day)
    rng = np.random.default_rng(date.toordinal())
    bonds = [random_bond(rng, date) for _ in range(count)]
    found = certain_payments(bonds, date)
    for place, bond in enumerate(bonds):
        flows, own = bond.certain_flows(date), found.payers == place
        assert found.times[own] == pytest.approx(flows.times, abs=1e-13)
        assert found.amounts[own] == pytest.approx(flows.amounts, abs=1e-12)
        assert found.accrued[place] == pytest.approx(bond.accrued(date), abs=1e-12)


def test_a_list_with_no_regular_bond():
    bond = Bond("b", 0.04, dt.date(2026, 6, 30), day_count="30/360")
    found = certain_payments([bond], dt.date(2025, 12, 30))
    assert (found.times, found.amounts, found.accrued) == (0.5, 104, 2)
