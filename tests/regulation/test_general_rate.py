"""The provision at the general rate, and keeping the start year's rate (ROSSP art. 33.1.a.2)."""

import pytest

from actuarial.errors import InputError
from actuarial.rates.curve import FlatCurve, SpotCurve
from tests.regulation.cases import DATE, EDGE, bond, check, equity, flows, run, undated

RATES = {"general_rate": FlatCurve(0.01), "start_rate": 0.04}
OWED = flows({10: 1000}, date=DATE)


def zero(years, worth=800, **facts):
    """A zero-coupon bond worth that much on the 3% curve."""
    return bond(f"Z{years}", worth * 1.03**years, years, coupon=0.0, price=70, **facts)


def kept(holdings, case=OWED, **options):
    return run(case, "duration", holdings, business=RATES, **options)


@pytest.mark.parametrize(("step", "passes"), EDGE)
def test_the_receipts_duration_must_reach_the_payments(step, passes):
    result = kept([zero(5, 400 + step / 100), zero(15, 400)])
    assert check(result, "start_rate_duration").passed is passes
    assert result.general.provision == pytest.approx(1000 / 1.04**10, rel=1e-12 if passes else 1e-5)


def test_beyond_the_assets_duration_this_years_rate_applies():
    result = kept([zero(6)], flows({2: 100, 10: 1000}, date=DATE))
    assert (result.general.passed, result.failed) == (False, True)
    expected = 100 / 1.04**2 + 1000 / 1.04**6 / 1.01**4
    assert result.proofs["duration"].reserving.general_provision == pytest.approx(expected)


def test_premiums_count_with_the_receipts():
    result = kept([zero(12)], flows({10: 1000}, premiums={2: 200 * 1.03**2}, date=DATE))
    assert check(result, "start_rate_duration").figure == pytest.approx(0.8 * 12 + 0.2 * 2)


@pytest.mark.parametrize(("step", "passes"), EDGE)
@pytest.mark.parametrize(
    "other",
    [
        lambda worth: undated("cash", worth),
        lambda worth: equity(worth, price=100),
        lambda worth: bond("C", worth, coupon=0.03, call=2),
    ],
)
def test_a_fifth_of_the_market_value_may_be_left_out(step, passes, other):
    held = [zero(12), other(200 + step / 100)]
    result = kept(held)
    assert check(result, "start_rate_duration").figure == pytest.approx(12)
    assert check(result, "start_rate_undated").passed is passes
    assert result.general.provision == pytest.approx(1000 / (1.04 if passes else 1.01) ** 10)
    assert kept(held, interpret={"undated-assets": "literal"}).general.passed


def test_a_bond_that_the_orden_does_not_admit_still_counts():
    assert kept([zero(12, rating="BB")]).general.passed


def test_the_methods_do_not_depend_on_it():
    business = {**RATES, "surrender_value": 0}
    result = run(OWED, "cash-flow", [zero(6, 1000)], business=business, reinvest=0.01)
    assert (result.general.passed, result.conditions_met("cash-flow")) == (False, True)


@pytest.mark.parametrize(
    ("business", "holdings", "outcomes"),
    [({"general_rate": FlatCurve(0.01)}, [zero(12)], [None, None]), (RATES, [], [True, None])],
)
def test_without_its_inputs_it_is_not_assessed_and_not_applied(business, holdings, outcomes):
    general = run(flows({10: 1000}, {12: 1200}, date=DATE), "duration", holdings, business=business).general
    assert ([test.passed for test in general.verdicts], general.passed) == (outcomes, None)
    assert general.provision == pytest.approx(1000 / 1.01**10)


@pytest.mark.parametrize("general", [None, SpotCurve([1, 20], [0.01, 0.02])])
def test_it_needs_this_years_rate(general):
    with pytest.raises(InputError, match="`general_rate`"):
        run(OWED, "duration", [zero(12)], business={**RATES, "general_rate": general})


@pytest.mark.parametrize(("premium_rate", "rate"), [(0.005, 0.005), (0.02, 0.01)])
def test_with_profit_business_is_never_reserved_above_the_premium_rate(premium_rate, rate):
    business = {"general_rate": FlatCurve(0.01), "with_profit": True, "premium_rate": premium_rate}
    assert run(OWED, "duration", [zero(10)], business=business).general.provision == pytest.approx(
        1000 / (1 + rate) ** 10
    )
