import numpy as np
import pandas as pd
import pytest
from pytest import approx

from actuarial import FlatCurve, InputError, SpotCurve
from actuarial.rates.quotes import Quote, par_quotes, zero_quotes
from actuarial.rates.smith_wilson import SmithWilsonCurve, smith_wilson

TERMS = np.array([1.0, 2, 3, 5, 10, 20])
MARKET = SpotCurve(TERMS, [-0.006, -0.004, -0.001, 0.003, 0.009, 0.012])
YEARS = np.arange(1.0, 151)


def force(curve, time):
    return np.log1p(curve.forward(time - 1e-4, time + 1e-4))


def test_it_is_the_textbook_wilson_function():
    omega, alpha = np.log(1.036), 0.13

    def wilson(t, u):
        near, far = np.minimum.outer(t, u), np.maximum.outer(t, u)
        return np.exp(-omega * (near + far)) * (alpha * near - np.exp(-alpha * far) * np.sinh(alpha * near))

    zeta = np.linalg.solve(wilson(TERMS, TERMS), MARKET.discount(TERMS) - np.exp(-omega * TERMS))
    expected = np.exp(-omega * YEARS) + wilson(YEARS, TERMS) @ zeta
    assert smith_wilson(zero_quotes(MARKET, TERMS), 0.036, alpha).discount(YEARS) == approx(expected)


def test_par_bonds_are_repriced_and_forwards_reach_the_ultimate_rate():
    quotes = par_quotes(TERMS, MARKET.rates, 2)
    curve = smith_wilson(quotes, 0.033)
    assert [quote.value(curve) for quote in quotes] == approx([100] * 6, abs=1e-8)
    assert np.log(1.033) - force(curve, 60) == approx(1e-4, rel=1e-4)
    assert curve.forward(149, 150) == approx(0.033, abs=1e-7)


def test_a_curve_already_at_the_ultimate_rate_stays_there_with_the_least_alpha():
    curve = smith_wilson(zero_quotes(FlatCurve(0.03), TERMS), 0.03)
    assert (curve.alpha, curve.spot(YEARS)) == (0.05, approx(0.03))


def test_a_negative_discount_factor_is_refused():
    steep = zero_quotes(SpotCurve([1, 10], [0.15, 0.2]), [1, 10])
    with pytest.raises(InputError, match="below zero"):
        smith_wilson(steep, 0.03, 0.05).discount(YEARS)
    assert smith_wilson(steep, 0.03).discount(YEARS).min() > 0


def test_quotes_that_contradict_each_other_are_refused():
    with pytest.raises(InputError, match="cannot price 'B'"):
        smith_wilson([Quote("A", [1], [100], 98), Quote("B", [1], [100], 97)], 0.03)


@pytest.fixture(scope="module")
def eiopa(outside):
    return pd.read_csv(outside / "market" / "eiopa_eur_rfr_monthly.csv")


def test_every_eiopa_month_is_rebuilt_from_its_first_twenty_years(eiopa):
    for _, row in eiopa.iterrows():
        rates, liquid = row["y1":"y150"].to_numpy(float), YEARS[: int(row.llp)]
        curve = smith_wilson(zero_quotes(SpotCurve(YEARS, rates), liquid), row.ufr_pct / 100, row.alpha)
        assert np.abs(curve.spot(YEARS) - rates).max() < 1e-4, row.date


def test_eiopas_alpha_and_weights_are_found_from_its_unrounded_curve(eiopa, outside):
    vectors = pd.read_csv(outside / "market" / "eiopa_eur_qb_monthly.csv").groupby(["date", "curve"])
    for _, row in eiopa.iloc[::9].iterrows():
        nodes, qb = vectors.get_group((row.date, row.curve))[["maturity", "qb"]].to_numpy(float).T
        theirs = SmithWilsonCurve(row.ufr_pct / 100, row.alpha, nodes, qb)
        assert theirs.spot(YEARS) == approx(row["y1":"y150"].to_numpy(float), abs=6e-6), row.date
        assert smith_wilson(zero_quotes(theirs, nodes), theirs.ufr).alpha == approx(row.alpha, abs=2e-6)
