"""`actuarial comply`, and `immunize --rules` before it."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import actuarial
from actuarial.readers.shipped import shipped

SAMPLES = shipped("samples")
MARKET = ("--curve", SAMPLES / "curve.csv", "--date", "2025-12-31")
HELD = (SAMPLES / "flows.csv", *MARKET, "--holdings", SAMPLES / "holdings.csv")


@pytest.fixture
def plain(tmp_path):
    def write(assets=(100, 100, 100, 100, 100)):
        path = tmp_path / "flows.csv"
        pd.DataFrame({"time": range(1, 6), "liabilities": 100, "assets": assets}).to_csv(path, index=False)
        return path

    return write


def test_the_plain_form_gives_the_contracts_keys(cli, plain):
    run = cli("comply", plain(), "--curve", "es-2004", "--test", "duration", "--key-terms", "1,3,5", "--json")
    trials = run.json["duration_matching"]["key_terms"]
    assert (run.code, run.json["duration_matching"]["passed"]) == (0, True)
    assert run.json["cash_flow_matching"]["passed"] is None
    assert [(t["term"], t["shift"], t["ratio"], t["difference"], t["passed"]) for t in trials] == [
        (term, shift, 1, 0, True) for term in (1, 3, 5) for shift in (0.01, -0.01)
    ]


@pytest.mark.parametrize(
    ("assets", "words", "code", "cash_flow", "duration"),
    [
        ((100,) * 5, (), 0, None, True),
        ((100,) * 5, ("--reinvest", "0.02"), 0, True, True),
        ((100,) * 5, ("--test", "cash-flow"), 2, None, None),
        ((100,) * 5, ("--rules", "review-2013"), 2, None, None),
        ((100,) * 5, ("--surrender-value", "900"), 1, None, True),
        ((500, 0, 0, 0, 0), ("--reinvest", "0.02"), 1, True, False),
        ((500, 0, 0, 0, 0), ("--reinvest", "0", "--test", "cash-flow"), 0, True, None),
        ((90,) * 5, ("--reinvest", "0.02"), 1, False, False),
    ],
)
def test_exit_codes(cli, plain, assets, words, code, cash_flow, duration):
    run = cli("comply", plain(assets), "--curve", "0.03", *words, "--json")
    found = (run.json[f"{method}_matching"]["passed"] for method in ("cash_flow", "duration"))
    assert (run.code, *found) == (code, cash_flow, duration)


def test_a_failure_names_its_article_figure_limit_margin_and_month(cli, plain):
    out = cli("comply", plain((100, 80, 120, 100, 101)), "--curve", "0", "--reinvest", "0").out
    (row,) = [line.split() for line in out.splitlines() if line.startswith("Balance on 31 December")]
    assert row[4:] == ["art.", "2.1.c", "FAILED", "-20.00", ">=", "-12.50", "-7.50"]
    assert "first fails at month 24." in out and "first fails at month 27." in out


def test_the_shipped_example_passes_the_law_with_a_high_ria(cli):
    words = ("comply", SAMPLES / "lawful-but-risky.csv", *MARKET, "--reinvest", "0.02", "--json")
    run = cli(*words)
    assert (
        run.code == 0 and run.json["duration_matching"]["passed"] and run.json["cash_flow_matching"]["passed"]
    )
    assert run.json["ria_surplus_ratio"] > 4 / 12 and "RIA" in run.err
    assert cli(*words, "--ria-months", "24").err == ""
    assert cli(*words, "--rules", "review-2013").code == 1


def test_the_shipped_holdings_meet_every_condition(cli, tmp_path):
    business = ("--general-rate", "0.02", "--surrender-value", "0", "--premium-rate", "0.035")
    run = cli("comply", *HELD, "--reinvest", "0.02", *business, "--json", "-o", tmp_path / "tests.csv")
    assert (run.code, run.err) == (0, "")
    assert all(run.json[key]["conditions_met"] for key in ("duration_matching", "cash_flow_matching"))
    assert pd.read_csv(tmp_path / "tests.csv")["passed"].all()


def test_the_1998_general_rate_is_the_published_one_or_comes_from_bond_rates(cli, plain):
    def provision(*words):
        run = cli("comply", plain(), "--curve", "0.03", "--rules", "1998", "--json", *words)
        return run.json["duration_matching"]["reserving"]["provision_at_general_rate"]

    assert provision("--date", "2003-06-30") == pytest.approx(100 * (1 - 1.0289**-5) / 0.0289)
    assert provision("--bond-rates", "0.05,0.05,0.05") == pytest.approx(100 * (1 - 1.03**-5) / 0.03)
    assert provision() is None


def test_the_start_years_rate_is_kept_for_the_assets_duration(cli):
    run = cli("comply", *HELD, "--general-rate", "0.01", "--start-rate", "0.03", "--json")
    general = run.json["general_rate"]
    assert (run.code, [test["passed"] for test in general["tests"]]) == (1, [False, True])
    assert general["start_rate_years"] == general["tests"][0]["figure"] < general["tests"][0]["minimum"]
    assert cli("comply", *HELD, "--general-rate", "0.01", "--start-rate", "0.03", "--rules", "1998").code == 2


def test_a_condition_that_fails_one_method_only_points_to_the_other(cli, tmp_path):
    held = tmp_path / "held.csv"
    share = "E,equity,1000,2025-12-31,100,100,,,,,,A,,private\n"
    held.write_text((SAMPLES / "holdings.csv").read_text() + share)
    run = cli("comply", *HELD[:-1], held, "--reserve", "1e7")
    assert run.code == 1 and "add --test duration" in run.out


def test_an_option_that_no_test_uses_is_named(cli, plain):
    run = cli(
        "comply", plain(), "--curve", "0.03", "--test", "duration", "--reinvest", "0.02", "--reserve", "5"
    )
    assert "uses --reinvest, --reserve" in run.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--key-terms", "1,2,5"), "art. 3.1.c"),
        (("--key-terms", ""), "not a list of years"),
        (("--rules", "2008"), "Choose from: 2007"),
        (("--interpret", "direction"), "direction=up"),
        (("--interpret", "directon=up"), "Did you mean 'direction'"),
        (("--interpret", "direction=left"), "both, up, down"),
        (("--reinvest", "2.5"), "2.5"),
        (("--reinvest", "-90%"), "beyond 100%"),
        (("--ria-months", "nan"), "--ria-months"),
        (("--min-surplus", "2"), "0.02 for 2%"),
        (("--matched-years", "inf"), "--matched-years"),
        (("--surrender-value", "-1"), "0 or more"),
        (("--premium-rate", "3"), "decimal"),
        (("--with-profit",), "--premium-rate"),
        (("--bond-rates", "0.04,0.04,0.04"), "--rules 1998"),
        (("--rules", "1998", "--bond-rates", "4,4,4"), "0.04 for 4%"),
        (("--bond-rates", "a"), "--bond-rates 0.045,0.05,0.052"),
        (("--deduct-final-balance",), "--holdings"),
        (("--start", "soon"), "not a date"),
        (("--spain-rating", "good"), "not one rating"),
        (("--holdings", SAMPLES / "holdings.csv"), "--date"),
    ],
)
def test_bad_options_are_refused_with_a_cure(cli, plain, words, message):
    run = cli("comply", plain(), "--curve", "0.03", *words)
    assert (run.code, run.out) == (2, "") and message in run.err


@pytest.mark.parametrize(
    ("choice", "message"),
    [("TRS-2062", "Did you mean"), ("TRS-2026@x", "not a date"), ("TRS-2026@2030-01-01", "no receipt")],
)
def test_receipts_to_leave_out_must_exist(cli, choice, message):
    assert message in cli("comply", *HELD, "--reinvest", "0.02", "--leave-out", choice).err


def test_flows_with_no_receipts_are_refused(cli, plain):
    assert "no assets to test" in cli("comply", plain((0,) * 5), "--curve", "0.03").err


@pytest.mark.parametrize("method", ["duration", "cash-flow"])
@pytest.mark.sweep
def test_what_immunize_writes_passes_as_flows_and_as_holdings(cli, tmp_path, method):
    law = (*MARKET, "--rules", "2007", "--test", method, "--reinvest", "0.02")
    written, held = tmp_path / "backed.csv", tmp_path / "held.csv"
    offer = ("--bonds", SAMPLES / "bonds.csv")
    assert cli("immunize", SAMPLES / "flows.csv", *offer, *law, "--flows", written, "-o", held).code == 0
    assert cli("comply", written, *law).code == 0
    run = cli("comply", written, *law, "--holdings", held, "--surrender-value", "0", "--json")
    assert run.json[f"{method.replace('-', '_')}_matching"]["conditions_met"] and "differ" not in run.err


@settings(max_examples=30)
@given(
    st.sampled_from(["2007", "2007", "1998", "review-2013"]),
    st.sampled_from(["duration", "cash-flow"]),
    st.sampled_from([1, 4, 12]),
    st.booleans(),
    st.integers(0, 10**6),
)
@pytest.mark.slow
def test_comply_passes_whatever_immunize_finds(tmp_path_factory, rules, method, per_year, mid_month, seed):
    random = np.random.default_rng(seed)
    years = int(random.integers(3, 12))
    times = np.arange(1, years * per_year + 1) / per_year
    owed = random.uniform(0.6, 1.4, len(times)) * 10.0 ** random.integers(2, 9)
    frame = pd.DataFrame({"time": times, "liabilities": owed, "premiums": owed * (times <= seed % 4) * 0.4})
    months = [
        *range(1, 25),
        *range(25, 12 * years + 1, 2),
        *(12 * years + random.permutation(30)[:3] * 2 + 2),
    ]
    months = np.array([0, *months]) if seed % 2 else np.array(months)
    coupons = np.where(months > 24, random.choice([0, 0, 0.03], len(months)), 0)
    bonds = pd.DataFrame(
        {
            "id": [f"B{month}" for month in months],
            "coupon": coupons,
            "maturity": [
                pd.Timestamp("2025-12-31") + pd.offsets.MonthEnd(m) + pd.Timedelta(days=int(m == 0))
                for m in months
            ],
            "price": np.where(coupons, 100, 100 * 1.03 ** -(months / 12))
            * random.uniform(0.995, 1.005, len(months)),
            "rating": np.where(months > 12 * years, random.choice(["A", "BB"], len(months)), "AA"),
        }
    )
    law = {"curve": 0.03, "date": "2025-12-31", "rules": rules, "test": method}
    if method == "cash-flow":
        law |= {"reinvest": random.uniform(0, 0.04), "mid_month": mid_month}
    elif rules == "review-2013":
        law["min_surplus"] = 0.02
    portfolio = actuarial.immunize(frame, bonds=bonds, **law)
    path = tmp_path_factory.mktemp("lawful") / "flows.csv"
    actuarial.save(portfolio, None, flows=path)
    assert portfolio.feasible
    assert actuarial.comply(path, **law).proofs[method].matching.passed is True
