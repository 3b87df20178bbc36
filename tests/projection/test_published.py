"""De La Peña's worked examples, textbook values and lifelib's commutation functions."""

import numpy as np
import pytest

import actuarial

NONE = float("nan")
MONEY = ["pv_benefits", "pv_premiums", "fund"]
BENEFIT, PREMIUM, TARGET = (
    [f"{side}_duration", f"{side}_convexity"] for side in ("benefit", "premium", "target")
)

SAVINGS = [
    [7781.25, 6090.07, 1691.18, 4.8371, 28.0773, 2.3704, 9.0886, 13.7199, 96.4571],
    [8070.99, 4625.65, 3445.34, 3.8615, 18.6394, 1.9048, 6.0952, 6.4887, 35.4810],
    [8403.68, 3125.15, 5278.54, 2.8877, 11.1187, 1.4347, 3.6763, 3.7480, 15.5250],
    [8857.02, 1602.55, 7254.47, 1.9232, 5.5481, 0.9663, 1.8675, 2.1346, 6.3611],
    [9346.88, 0, 9346.88, 0.9569, 1.8313, NONE, NONE, 0.9569, 1.8313],
]
RISK = [
    [7398.95, 5790.86, 1608.09, 3.1389, 14.7271, 5.9062, 35.0318],
    [6479.76, 4398.39, 2081.37, 2.5621, 10.1886, 3.9513, 18.8388],
    [5346.82, 2971.61, 2375.22, 2.0042, 6.5597, 2.7167, 10.1672],
    [3978.17, 1523.82, 2454.36, 1.4727, 3.8154, 1.7872, 5.0248],
    [2221.85, 0, 2221.85, 0.9569, 1.8313, 0.9569, 1.8313],
]


@pytest.mark.parametrize(
    ("name", "premium", "measures", "rows"),
    [
        ("savings-55", 1691.18, BENEFIT + PREMIUM + TARGET, SAVINGS),
        ("risk-55", 1608.09, BENEFIT + TARGET, RISK),
    ],
)
def test_worked_example(name, premium, measures, rows):
    result = actuarial.price(name)
    assert result.net_premium == pytest.approx(premium, abs=0.005)
    np.testing.assert_allclose(result.schedule[MONEY][:5], np.array(rows)[:, :3], atol=0.01, rtol=0)
    np.testing.assert_allclose(result.schedule[measures][:5], np.array(rows)[:, 3:], atol=0.0002, rtol=0)


STANDARD = {"law": "makeham", "a": 0.00022, "b": 2.7e-6, "c": 1.124}
ANNUITY, DEATH, MATURITY, SINGLE = {"on": "survival"}, {"on": "death"}, {"on": "maturity"}, {"single": True}
MONTHLY_DEATH = {**DEATH, "timing": "end-of-month"}


def unit(benefits, age, death=STANDARD, interest=0.05, premium=SINGLE, lives="single", **policy):
    keys = {
        "basis": {"death": death, "interest": interest},
        "benefit": benefits,
        "premium": premium,
        "lives": lives,
    }
    return actuarial.price(keys, age=age, amount=1, **policy)


@pytest.mark.parametrize(
    ("expected", "benefits", "age", "more"),
    [
        (19.966394, [ANNUITY], 20, {}),
        (0.049219, [DEATH], 20, {}),
        (19.503819, [{**ANNUITY, "frequency": 12}], 20, {}),
        (0.050337, [MONTHLY_DEATH], 20, {}),
        (0.172463, [DEATH, MATURITY], 20, {"term": 5, "premium": {}}),
        (0.176372, [MONTHLY_DEATH, MATURITY], 20, {"term": 5, "premium": {"frequency": 12}}),
        (14.357169, [{**ANNUITY, "frequency": 12, "timing": "arrears"}], 60, {}),
        (14.268517, [ANNUITY], 65, {"death": {**STANDARD, "scale": 0.75}}),
        (14.268517, [{**ANNUITY, "growth": 0}], 65, {"death": {**STANDARD, "scale": 0.75}}),
        (1.704548, [ANNUITY], 100, {"lives": "joint", "second_age": 102}),
        (3.379122, [ANNUITY], 100, {"lives": "last-survivor", "second_age": 102}),
        (18.459564, [ANNUITY], 40, {"death": {**STANDARD, "select_years": 2, "select_factor": 0.9}}),
    ],
)
def test_standard_ultimate_life_table(expected, benefits, age, more):
    assert unit(benefits, age, **more).net_premium == pytest.approx(expected, abs=5e-7)


def test_textbook_reserve():
    assert unit([DEATH, MATURITY], 20, term=5, premium={}).schedule["reserve"][1] == pytest.approx(
        0.180882, abs=5e-7
    )


def test_generational_table_gives_the_official_cohort(outside):
    death = {"table": str(outside / "tables/per2000p-m.csv"), "base_year": 2000}
    born_1960 = unit([DEATH], 60, death, term=15, issue_year=2020).schedule["in_force"]
    # The official figure is from unrounded base rates; the file's have six decimals.
    assert 1 - born_1960[11] / born_1960[10] == pytest.approx(0.0127388, abs=5e-7 * np.exp(-0.015 * 30))
    official = unit([DEATH], 60, str(outside / "tables/per2000p-m-born-1960-official-example.csv"), term=15)
    np.testing.assert_allclose(-np.diff(born_1960), -np.diff(official.schedule["in_force"]), rtol=0.0022)


def test_spanish_disability_incidence(outside):
    survivor = unit([MATURITY], 40, str(outside / "tables/peai2007-incidence-ind-m.csv"), interest=0, term=5)
    assert survivor.net_premium == pytest.approx(0.995728, abs=5e-7)


def test_society_of_actuaries_file_prices_as_the_catalogue(outside):
    from_file = unit([ANNUITY], 65, str(outside / "tables/t34060-grm-95-aggregate.xml"))
    assert from_file.net_premium == pytest.approx(unit([ANNUITY], 65, "GRM-95").net_premium, rel=1e-14)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.slow
def test_lifelib_commutation_functions(tmp_path):
    import lifelib
    import modelx

    lifelib.create("annuallife", str(tmp_path / "annuallife"))
    model = modelx.read_model(tmp_path / "annuallife/TradLife_A")
    try:
        peer = model.CommTable[1, 0.03, 3]
        table = actuarial.Table("lifelib", 0, [peer.qx(age) for age in range(101)])
        for age in range(20, 71, 10):
            for term in (1, 5, 15, 30):
                death, survival, annuity = peer.Axn(age, term), peer.Exn(age, term), peer.AnnDuenx(age, term)
                cover = {**DEATH, "timing": "mid-year"}
                for benefit, expected in ((cover, death), (MATURITY, survival), (ANNUITY, annuity)):
                    assert unit([benefit], age, table, 0.03, term=term).net_premium == pytest.approx(
                        expected, rel=1e-11
                    )
                endowment = unit([cover, MATURITY], age, table, 0.03, premium={}, term=term)
                assert endowment.net_premium == pytest.approx((death + survival) / annuity, rel=1e-11)
    finally:
        model.close()
