"""Write the made-up curve and bonds of the samples: python workbooks/make_market.py"""

import datetime as dt
import random
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pandas as pd

from actuarial.assets.bond import Bond
from actuarial.rates.curve import SpotCurve

DATE = dt.date(2025, 12, 31)
TERMS = np.array([0.25, 0.5, *range(1, 31), 35, 40, 45, 50, 60, 70, 80, 90, 100, 110, 120])

# Id prefix: issuer, issuer type, asset class, rating, spread, frequency, day count, years to run.
ISSUERS = {
    "TRS": (
        "Sample Treasury",
        "spain",
        "government",
        "A",
        0.0,
        1,
        "ACT/ACT",
        (1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50),
    ),
    "STR": (
        "Sample Treasury",
        "spain",
        "government",
        "A",
        0.0,
        1,
        "ACT/ACT",
        (0.1, 0.25, 0.5, 0.75, 12, 25, 35, 45),
    ),
    "NOR": (
        "Northern Republic",
        "public",
        "government",
        "AAA",
        -0.0005,
        2,
        "ACT/ACT",
        (1.5, 4, 9, 14, 18, 27),
    ),
    "DEV": ("Development Agency", "public", "agency", "AA+", 0.0003, 1, "ACT/ACT", (6, 11, 17, 22)),
    "MTG": ("Mortgage Bank", "private", "covered", "AA", 0.0008, 1, "ACT/ACT", (2.5, 5, 8, 13)),
    "GRD": ("Grid Utility", "private", "corporate", "A-", 0.0015, 2, "30E/360", (3.5, 7, 16, 24)),
    "TEL": ("Telecom Company", "private", "corporate", "BBB", 0.0025, 4, "30/360", (2, 6, 10)),
}
ZERO_COUPON = "STR"
CALLABLE = "TEL-2035"


def make_curve() -> SpotCurve:
    """Rising from 2.1% to about 3.4%."""
    rates = 0.0345 - 0.0140 * (1 - np.exp(-TERMS / 5)) / (TERMS / 5)
    return SpotCurve(TERMS, rates.round(5))


def make_bonds(curve: SpotCurve) -> list[Bond]:
    """Each is priced on the curve plus its issuer's spread."""
    chance = random.Random(2025)
    bonds = []
    for prefix, (issuer, kind, asset_class, rating, spread, frequency, day_count, terms) in ISSUERS.items():
        for term in terms:
            zero = prefix == ZERO_COUPON
            months = round(12 * term) - (0 if term < 2 or term == 50 else chance.randrange(11))
            maturity = (pd.Timestamp(DATE) + pd.DateOffset(months=months)).date()
            maturity = maturity if zero or term < 2 else maturity.replace(day=15)
            name = f"{prefix}-{maturity:%Y-%m}" if zero else f"{prefix}-{maturity:%Y}"
            coupon = round((float(curve.spot(term)) + chance.uniform(-0.008, 0.012)) * 800) / 800
            bond = Bond(
                name,
                0.0 if zero else coupon,
                maturity,
                frequency=frequency,
                day_count=day_count,
                issue_date=DATE - dt.timedelta(days=chance.randrange(40, 2500)),
                call_date=maturity.replace(year=2030) if name == CALLABLE else None,
                rating=rating,
                issuer=issuer,
                issuer_type=kind,
                asset_class=asset_class,
            )
            dirty = bond.flows(DATE).present_value(curve.shifted(spread))
            bonds.append(replace(bond, price=round(dirty - bond.accrued(DATE), 3)))
    # A bill that falls due before any payment, so that cash-flow matching can start.
    bill = replace(bonds[0], id="BILL-2026-01", coupon=0.0, maturity=DATE + dt.timedelta(days=2))
    bonds.append(replace(bill, price=round(bill.flows(DATE).present_value(curve), 4)))
    return sorted(bonds, key=lambda bond: bond.maturity)


if __name__ == "__main__":
    folder, curve = Path(__file__).parent / "samples", make_curve()
    options = {"index": False, "lineterminator": "\n", "float_format": "%g"}
    pd.DataFrame({"term": curve.terms, "rate": curve.rates}).to_csv(folder / "curve.csv", **options)
    pd.DataFrame(map(asdict, make_bonds(curve))).drop(columns=["first_coupon", "lot"]).to_csv(
        folder / "bonds.csv", **options
    )
