import pandas as pd
import pytest

import actuarial
from tests import histories


@pytest.fixture
def history(tmp_path):
    path = tmp_path / "history.csv"
    histories.moving(2).to_csv(path, index=False)
    return path


@pytest.mark.parametrize("freq", ["B", "W", "ME"])
def test_a_plain_file_gives_the_summary(cli, tmp_path, freq):
    path = tmp_path / "flat.csv"
    histories.level(0.03, freq=freq, terms=["1Y", "2Y", "5Y"]).to_csv(path, index=False)
    answer = cli("backtest", path, "--json").json
    assert {(row["horizon"], row["maturity_bond"]) for row in answer["summary"]} == {
        (horizon, held) for horizon in (1, 2, 3) for held in (True, False)
    }
    assert len({row["strategy"] for row in answer["summary"]}) == 11
    assert max(row["median_deviation"] for row in answer["summary"]) < 1e-12
    assert (answer["simulated"], answer["bonds"], answer["warnings"]) == (False, "generated", [])


def test_a_simulated_history_says_so_in_every_output(cli, tmp_path):
    run = cli("backtest", "simulated", "--years", 2, "--seed", 5, "-o", tmp_path / "summary.csv")
    assert run.out.startswith("simulated (seed 5)")
    assert "The history is simulated" in run.err
    assert set(pd.read_csv(tmp_path / "summary.csv")["history"]) == {"simulated (seed 5)"}
    assert cli("backtest", "sample:history", "--horizons", 1, "--json").json["simulated"]


def test_a_product_and_its_flows_file_give_the_same_surplus(cli, history, tmp_path):
    cli("price", "savings-55", "--flows", tmp_path / "flows.csv")
    product, flows = (
        cli("backtest", history, *words, "--json").json["contract"]["summary"]
        for words in (["--product", "savings-55"], ["--liabilities", tmp_path / "flows.csv"])
    )
    assert [row["strategy"] for row in product] == ["open", "benefit-duration", "min-ria", "cash-flow"]
    assert flows == [pytest.approx(row) for row in product]
    assert "Dates off target" in cli("backtest", history, "--product", "savings-55").out


def test_percent_is_for_the_history_and_not_for_the_coupons(cli, history, tmp_path):
    rows = pd.read_csv(history, index_col="date")
    (100 * rows).to_csv(tmp_path / "percent.csv")
    histories.odd_bonds().to_csv(tmp_path / "bonds.csv", index=False)
    plain, percent = (
        cli("backtest", *words, "--bonds", tmp_path / "bonds.csv", "--json").json
        for words in ([history], [tmp_path / "percent.csv", "--percent"])
    )
    assert plain["bonds"] == "bonds.csv"
    assert [row["final_value"] for row in percent["windows"]] == pytest.approx(
        [row["final_value"] for row in plain["windows"]]
    )


def test_progress_runs_up_to_its_total(history):
    seen = []
    actuarial.backtest(history, product="savings-55", progress=lambda *report: seen.append(report))
    assert seen == [(done, len(seen)) for done in range(1, len(seen) + 1)]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        *((["--horizons", text], "--horizons") for text in ("", "0", "1,1", "1.5", "nan", "inf", "99", "x")),
        (["--horizons", "3"], "less than the 3-year horizon"),
        *((["--dealing-cost", text], "--dealing-cost") for text in ("-0.001", "0.1", "nan")),
        *((["--start", text], "--start") for text in ("", "31/12/2005", "1990-01-01", "2030-01-01")),
        *((["--max-gap", text], "--max-gap") for text in ("0", "10", "4000")),
        (["--seed", "0"], "only for the history 'simulated'"),
        (["--series", "no_VA"], "Leave out --series"),
        (["--date", "2005-12-31"], "give --start"),
        (["--product", "term", "--liabilities", "flows.csv"], "Give one of them"),
    ],
)
def test_bad_options_are_refused(cli, history, words, message):
    run = cli("backtest", history, *words)
    assert (run.code, run.out) == (2, "")
    assert message in run.err


@pytest.mark.parametrize(
    "words",
    [["--percent"], ["--compounding", "annual"], ["--years", "0"], ["--years", "9999"], ["--seed", "-1"]],
)
def test_bad_options_of_the_simulation_are_refused(cli, words):
    run = cli("backtest", "simulated", *words)
    assert run.code == 2
    assert words[0] in run.err


def test_yearly_curves_are_too_few(cli, tmp_path):
    histories.level(0.03, freq="YE").to_csv(tmp_path / "yearly.csv", index=False)
    assert "rebuilt each quarter" in cli("backtest", tmp_path / "yearly.csv").err


@pytest.mark.slow
def test_the_real_gap_of_ten_years_is_never_bridged(cli, outside):
    path = outside / "market" / "ecb_aaa_spot_32tenors_daily_two_windows.csv"
    answer = cli("backtest", path, "--percent", "--compounding", "continuous", "--json").json
    assert all(row["end"] < "2010" or row["start"] > "2019" for row in answer["windows"])
    assert {row["reason"] for row in answer["left_out"]} == {"gap"}


@pytest.mark.parametrize(
    "words",
    [
        ["eiopa_eur_rfr_monthly.csv"],
        ["ecb_aaa_spot_5tenors_daily.csv", "--percent", "--compounding", "continuous"],
    ],
)
@pytest.mark.slow
def test_on_real_curves_the_paper_s_main_findings_hold(cli, outside, words):
    answer = cli("backtest", outside / "market" / words[0], *words[1:], "--json").json
    medians = pd.DataFrame(answer["summary"]).pivot(
        index=["maturity_bond", "strategy"], columns="horizon", values="median_deviation"
    )
    assert min(row["promised"] for row in answer["windows"]) < 0
    assert (medians.loc[True].loc["bullet"] < medians.loc[True].loc["barbell"]).all()
    assert (medians.loc[True].drop("maturity-bond") < medians.loc[False]).all(axis=None)
    assert (medians.loc[False].idxmax() == "naive").all()
