from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from actuarial import InputError, SpotCurve
from actuarial.rates import nelson_siegel
from actuarial.rates.nelson_siegel import fit_curve
from actuarial.rates.quotes import Quote, zero_quotes

TERMS = np.array([0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 25, 30])


def formula(t, b0, b1, b2, tau1, b3=0.0, tau2=1.0):
    one, two = np.exp(-t / tau1), np.exp(-t / tau2)
    return b0 + (b1 + b2) * (1 - one) * tau1 / t - b2 * one + b3 * ((1 - two) * tau2 / t - two)


@pytest.mark.parametrize(
    "true", [(0.04, -0.02, 0.01, 2.0), (0.005, -0.012, -0.02, 3.5), (0.02, 0.03, 0.04, 0.7)]
)
def test_nelson_siegel_parameters_are_recovered(true):
    fitted = fit_curve(zero_quotes(SpotCurve(TERMS, formula(TERMS, *true)), TERMS), "nelson-siegel")
    assert (*fitted.betas, *fitted.taus) == approx(true, abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.sweep
def test_a_svensson_curve_is_recovered_from_coupon_bonds(seed):
    true = np.random.default_rng(seed).uniform(
        [0, -0.03, -0.04, 0.5, -0.04, 5], [0.05, 0.01, 0.04, 3, 0.04, 15]
    )
    quotes = []
    for term in TERMS:
        times = term - np.arange(np.ceil(term))[::-1]
        amounts = 3 + 100.0 * (times == term)
        quotes.append(Quote("", times, amounts, float(amounts @ np.exp(-times * formula(times, *true)))))
    fitted = fit_curve(quotes, "svensson", "continuous")
    assert np.log1p(fitted.spot(TERMS)) == approx(formula(TERMS, *true), abs=2e-6)


@pytest.mark.parametrize("model", ["nelson-siegel", "svensson"])
@pytest.mark.parametrize("rate", [-0.005, 0.0, 0.03])
def test_a_flat_curve_is_fitted_flat(model, rate):
    fitted = fit_curve(zero_quotes(SpotCurve([30], [rate]), TERMS), model)
    assert fitted.spot(TERMS) == approx(rate, abs=1e-9)


@pytest.mark.slow
def test_the_ecb_curves_which_are_svensson_curves_are_fitted_within_a_tenth_of_a_basis_point(outside):
    history = pd.read_csv(outside / "market" / "ecb_aaa_spot_32tenors_daily_two_windows.csv", index_col=0)
    terms = np.array([float(name[:-1]) / (12 if name.endswith("M") else 1) for name in history.columns])
    for _, row in history.iloc[::250].iterrows():
        forces = row.to_numpy() / 100
        fitted = fit_curve(zero_quotes(SpotCurve(terms, np.expm1(forces)), terms), "svensson", "continuous")
        assert np.log1p(fitted.spot(terms)) == approx(forces, abs=1e-5)


def test_too_few_quotes_are_refused():
    with pytest.raises(InputError, match="6 parameters.*only 5"):
        fit_curve(zero_quotes(SpotCurve([30], [0.03]), TERMS[:5]), "svensson")


def test_a_fit_that_does_not_converge_is_refused(monkeypatch):
    failure = SimpleNamespace(success=False, message="Too many steps.", cost=1.0, x=np.array([0.0, 1.0]))
    monkeypatch.setattr(nelson_siegel, "least_squares", lambda *args, **kwargs: failure)
    with pytest.raises(InputError, match="did not converge.*Too many steps"):
        fit_curve(zero_quotes(SpotCurve([30], [0.03]), TERMS), "svensson")
