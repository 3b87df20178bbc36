"""`actuarial immunize`, and the commands on either side of it."""

import pandas as pd
import pytest

from tests.markets import SAMPLES

CURVE = ("--curve", SAMPLES / "curve.csv")
DATE = ("--date", "2025-12-31")
MARKET = ("--bonds", SAMPLES / "bonds.csv", *CURVE, *DATE)


def test_the_tour_runs_from_policies_to_risk_with_no_file_edited(cli, tmp_path):
    flows, matched = tmp_path / "f.csv", tmp_path / "m.csv"
    valued = cli("value", SAMPLES / "policies.csv", *DATE, *CURVE, "--flows", flows, "--json")
    built = cli("immunize", flows, *MARKET, "--strategy", "duration", "--flows", matched, "--json")
    risk = cli("risk", matched, *CURVE, "--json")
    assert (valued.code, built.code, risk.code) == (0, 0, 0)
    assert built.json["pv_bonds"] == pytest.approx(valued.json["fund"], rel=1e-4)  # The file is by month.
    assert risk.json["pv_assets"] == pytest.approx(risk.json["pv_liabilities"], rel=1e-9)
    assert risk.json["duration_assets"] == pytest.approx(risk.json["duration_liabilities"], rel=1e-9)
    assert risk.json["convexity_assets"] >= risk.json["convexity_liabilities"] * (1 - 1e-9)
    assert risk.json["ria"] == pytest.approx(built.json["ria"], rel=1e-6)


def test_the_holdings_file_is_read_back_by_immunize_and_comply(cli, tmp_path):
    held, matched = tmp_path / "h.csv", tmp_path / "m.csv"
    command = ("immunize", SAMPLES / "flows.csv", *MARKET, "--strategy", "cash-flow")
    first = cli(*command, "-o", held, "--flows", matched, "--json").json
    assert first["cost"] == pytest.approx(sum(row["cost"] for row in first["holdings"]))
    again = cli(*command, "--holdings", held, "--dealing-cost", "0.001")
    assert "No trade is needed" in again.out
    legal = ("--test", "cash-flow", "--reinvest", "0", "--holdings", held, "--json")
    assert cli("comply", matched, *CURVE, *DATE, *legal).json["cash_flow_matching"]["passed"]


def test_the_nearest_portfolio_is_labelled_everywhere(cli, tmp_path):
    command = ("immunize", SAMPLES / "flows.csv", *MARKET, "--strategy", "duration", "--max-ria", "0")
    shown, data = cli(*command, "-o", tmp_path / "h.csv"), cli(*command, "--json")
    assert (shown.code, data.code) == (1, 1)
    assert "NEAREST" in shown.out
    assert "not feasible: RIA" in shown.err
    assert (data.json["feasible"], data.json["status"]) == (False, "nearest")
    assert [row["miss"] for row in data.json["conditions"] if not row["met"]] == [data.json["ria"]]
    assert set(pd.read_csv(tmp_path / "h.csv")["portfolio"]) == {"nearest"}


def test_the_summary_says_what_is_protected(cli):
    options = (
        "--strategy",
        "horizon",
        "--surplus",
        "1000",
        "--protect",
        "amount",
        "--max-share",
        "issuer=0.5",
    )
    assert "its amount is protected" in cli("immunize", SAMPLES / "flows.csv", *MARKET, *options).out


@pytest.mark.parametrize(
    "words",
    [
        ("--max-share", "0.2"),
        ("--max-share", "bond=lots"),
        ("--max-share", "bond=0.2", "--max-share", "bond=0.3"),
        ("--segment-ria", ""),
        ("--segment-ria", "inf=1"),
        ("--budget", "inf"),
        ("--lot", "-1"),
        ("--reinvest", "3"),
        ("--rules", "2007", "--test", "cash-flow"),
    ],
)
def test_bad_flags_exit_2(cli, words):
    run = cli("immunize", SAMPLES / "flows.csv", *MARKET, "--strategy", "duration", *words)
    assert (run.code, run.out) == (2, "")
    assert run.err.startswith("error:")


def test_a_flood_of_failures_is_cut_short_on_the_terminal_only(cli):
    limits = ("--strategy", "cash-flow", "--max-share", "bond=0.01")
    run = cli("immunize", SAMPLES / "flows.csv", *MARKET, *limits, "--json")
    assert (run.code, run.err.count("not feasible")) == (1, 9)
    assert f"and {len(run.json['failures']) - 8} more" in run.err
