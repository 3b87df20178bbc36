"""The one yield solver, against closed forms and scipy's root finder."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from actuarial.core.yields import internal_rate


@pytest.mark.parametrize("rate", [-0.95, -0.004, 0.0, 0.03, 40.0])
@pytest.mark.parametrize("time", [1 / 365, 1.0, 120.0])
def test_one_payment_gives_its_own_rate(rate, time):
    found = internal_rate(np.array([time]), np.array([100.0]), 100 * (1 + rate) ** -time)
    assert found == pytest.approx(rate, rel=1e-10, abs=1e-12)


@pytest.mark.parametrize("seed", range(40))
def test_flows_of_any_sign_get_the_root_that_scipy_finds_if_it_is_the_only_one(seed):
    random = np.random.default_rng(seed)
    times, amounts = np.sort(random.uniform(0.1, 40, 12)), random.normal(seed % 3, 1, 12)
    value = random.uniform(0, 10)

    def excess(rate):
        return amounts @ (1 + rate) ** -times - value

    rates = np.linspace(-0.2, 0.5, 3001)
    crossings = np.flatnonzero(np.diff([excess(rate) > 0 for rate in rates]))
    expected = brentq(excess, -0.2, 0.5, xtol=1e-15) if len(crossings) == 1 else math.nan
    assert internal_rate(times, amounts, value, between=(-0.2, 0.5)) == pytest.approx(
        expected, abs=1e-13, nan_ok=True
    )


@pytest.mark.parametrize(
    ("time", "value"), [(1.0, 0.0), (1.0, -5.0), (0.0, 5.0), (0.0, 100.0), (1.0, math.inf)]
)
def test_no_rate_is_made_up(time, value):
    assert math.isnan(internal_rate(np.array([time]), np.array([100.0]), value))
