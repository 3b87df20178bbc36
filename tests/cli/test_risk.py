import pandas as pd
import pytest
from pytest import approx

import actuarial
from tests import published

SAMPLE = ("sample:backed-flows", "--curve", "sample:curve")


@pytest.fixture
def review(tmp_path):
    def write(name):
        published.portfolio(name).to_frame()[["time", "liabilities", "assets"]].to_csv(
            tmp_path / "f.csv", index=False
        )
        return tmp_path / "f.csv"

    return write


def test_the_plain_command_gives_the_published_figures(cli, review):
    found = cli("risk", review("max_duration"), "--curve", "es-2004", "--json").json
    assert found["ria"] == approx(2.457394, abs=1e-6)
    assert (found["pv_assets"], found["pv_liabilities"], found["pv_premiums"]) == approx(
        (44_270_753,) * 2 + (0,)
    )
    assert found["duration_liabilities"] == approx(11.1891, abs=5e-5)
    assert found["duration_assets"] - found["duration_liabilities"] == approx(2.24, abs=0.005)
    assert found["scenarios"][0]["surplus_share"] == approx(-0.018662, abs=2e-6)
    assert (found["redington"]["met"], found["ageing"], found["warnings"]) == (False, [], [])


def test_segments_own_scenarios_ageing_and_the_rebalancing_date(cli, review):
    options = "--segments 3,5 --scenario Hump=1:0,15:0.02,29:0 --after 5=es-2009 --after 9=es-2013 --date 2004-01-01"
    found = cli("risk", review("max_ria"), "--curve", "es-2004", *options.split(), "--json").json
    assert [(part["from"], part["to"]) for part in found["segments"]] == [(0, 3), (3, 5), (5, 29)]
    assert found["scenarios"][-1]["scenario"] == "Hump"
    shares = [100 * row["surplus_share"] for row in (found["scenarios"][-1], *found["ageing"])]
    assert shares == approx([1.1953, 1.0597, 0.4381], abs=2e-4)
    assert (found["dynamic"]["matched_until"], found["dynamic"]["rebalance_date"]) == (11, "2016-01-01")


def test_liabilities_alone_give_nulls_for_what_needs_assets(cli, tmp_path):
    (tmp_path / "f.csv").write_text("date,liabilities\n2030-12-31,100\n2090-12-31,0\n")
    words = ("risk", tmp_path / "f.csv", "--curve", "es-2004", "--date", "2025-12-31")
    found = cli(*words, "--json").json
    assert found["duration_liabilities"] == approx(5 / 1.0336725)
    assert found["scenarios"][0]["pv_liabilities"] == approx(100 / 1.0436725**5)
    for key in (
        "duration_assets",
        "convexity_assets",
        "ria",
        "surplus",
        "redington",
        "dynamic",
        "contingent",
    ):
        assert found[key] is None
    assert "4.8371" in cli(*words).out


def test_premiums_count_with_the_assets_and_set_the_target(cli, tmp_path):
    (tmp_path / "f.csv").write_text("time,liabilities,premiums,assets\n1,0,20,0\n5,100,0,0\n6,0,0,80\n")
    found = cli("risk", tmp_path / "f.csv", "--curve", "0", "--json").json
    assert (found["pv_assets"], found["pv_premiums"], found["fund"]) == approx((100, 20, 80))
    assert (found["duration_assets"], found["target_duration"], found["ria"]) == approx((5, 6, 1.6))
    assert found["redington"]["met"]


def test_the_target_is_the_one_that_price_reports():
    priced = actuarial.price("savings-55")
    target = actuarial.risk(priced.flows, curve="es-2004").to_dict()
    assert (target["target_duration"], target["target_convexity"]) == approx((13.7199, 96.4571), abs=2e-4)


def test_premiums_worth_more_than_the_liabilities_give_no_target():
    flows = pd.DataFrame({"time": [1, 2], "liabilities": [0, 50], "premiums": [60, 0]})
    result = actuarial.risk(flows, curve=-0.01)
    assert pd.isna(result.to_dict()["target_duration"])
    assert any("no target duration" in note for note in result.notes)


def test_a_surplus_is_pointed_out_until_its_protection_is_chosen(cli):
    plain, ratio = (
        cli("risk", *SAMPLE, "--json").json,
        cli("risk", *SAMPLE, "--protect", "ratio", "--json").json,
    )
    assert "--protect" in plain["warnings"][0]
    assert ratio["warnings"] == []
    assert ratio["ria"] == plain["ratio"]["ria"] < plain["ria"]
    assert sum(part["contribution"] for part in ratio["segments"]) == approx(ratio["ria"])
    assert "falls due at 9.00 years" in cli("risk", *SAMPLE).out


def test_the_floor_is_a_share_of_the_liabilities_or_a_return(cli):
    words = ("risk", "sample:backed-flows", "--curve", "0.03", "--json")
    share, rate = cli(*words, "--floor", 0.9).json, cli(*words, "--floor-rate", 0.01, "--horizon", 4).json
    assert share["contingent"]["floor_cost"] == approx(0.9 * share["pv_liabilities"])
    assert rate["contingent"]["cushion_share"] == approx(1 - (1.01 / 1.03) ** 4)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--shock 1", "--shock 1"),
        ("--twist nan", "--twist"),
        ("--horizon -1", "--horizon"),
        ("--tolerance inf", "--tolerance"),
        ("--ria-months -1", "--ria-months"),
        ("--floor 95", "0.95"),
        ("--floor 0.9 --floor-rate 0.01", "one of them"),
        ("--key-terms 5,1", "--key-terms"),
        ("--segments 0", "--segments"),
        ("--after 5", "5=es-2009"),
        ("--after 25=es-2009", "before the last flow"),
        ("--after 5=es-2010-06", "ends at 10 years"),
        ("--scenario 2", "decimal"),
        ("--curve es-2010-06", "--extrapolate"),
    ],
)
def test_bad_options_are_refused_with_the_cure(cli, words, message):
    run = cli("risk", *SAMPLE, *words.split())
    assert (run.code, run.out) == (2, "")
    assert message in run.err


@pytest.mark.parametrize("row", ["1,0,5", "1,-5,5", "1,5,-5"])
def test_flows_with_the_wrong_sign_are_refused(cli, tmp_path, row):
    (tmp_path / "f.csv").write_text(f"time,liabilities,assets\n{row}\n")
    run = cli("risk", tmp_path / "f.csv", "--curve", "0.03")
    assert run.code == 2
    assert "positive amounts" in run.err


def test_risk_confirms_what_immunize_built(cli, tmp_path):
    market = ("--curve", "sample:curve", "--date", "2025-12-31", "--json")
    strategy = ("--bonds", "sample:bonds", "--strategy", "dynamic", "--horizon", 4, "--period", 12)
    built = cli("immunize", "sample:flows", *market, *strategy, "--flows", tmp_path / "f.csv")
    found = cli("risk", tmp_path / "f.csv", *market, "--period", 12).json
    assert (built.code, found["redington"]["met"]) == (0, True)
    assert found["ria"] == approx(built.json["ria"])
    assert found["dynamic"]["matched_until"] >= 4
