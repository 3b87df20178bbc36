"""`actuarial value`, as a user types it."""

import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import actuarial
from actuarial.readers.shipped import shipped
from actuarial.reports import spill_file

HEAD = "policy_id,product,birth_date,sex,issue_date,term,amount"
GOOD = "007,endowment,1980-12-31,M,2020-12-31,20,50000"
DATE = ("--date", "2025-12-31")


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(*rows, head=HEAD):
        (tmp_path / "book.csv").write_text("\n".join([head, *rows]) + "\n")
        return "book.csv"

    return write


def test_the_plain_file_gives_the_fund_of_price_and_keeps_leading_zeros(cli, file):
    run = cli(
        "value", file(GOOD, "0008,annuity,1955-12-31,M,2020-12-31,,12000"), *DATE, "--json", "-o", "out.csv"
    )
    funds = [actuarial.price(name).schedule["fund"][5] for name in ("endowment", "annuity")]
    assert (run.code, run.json["policies"], run.json["rejected"]) == (0, 2, 0)
    assert run.json["provision"] == run.json["provision_unfloored"] == pytest.approx(sum(funds))
    assert run.json["pv_benefits"] - run.json["pv_premiums"] == pytest.approx(sum(funds))
    written = pd.read_csv("out.csv", dtype={"policy_id": str})
    assert written["policy_id"].tolist() == ["007", "0008"]
    assert written["provision"].tolist() == pytest.approx(funds)


def test_parquet_excel_and_a_spanish_csv_give_the_same(cli, file):
    expected = cli("value", file(GOOD), *DATE, "--json").json["provision"]
    frame = pd.read_csv("book.csv", dtype={"policy_id": str}, parse_dates=["birth_date", "issue_date"])
    frame.to_parquet("book.parquet")
    frame.to_excel("book.xlsx", index=False)
    head = (
        "Póliza;Producto;Fecha de nacimiento;Sexo;Fecha de efecto;Duración;Capital;Número de pólizas;Estado"
    )
    file("007;Endowment;31/12/1980;H;31/12/2020;20;25.000,00;2;activo", head=head)
    for name in ("book.parquet", "book.xlsx", "book.csv"):
        assert cli("value", name, *DATE, "-o", "out.parquet").code == 0
        assert pd.read_parquet("out.parquet")[["policy_id", "provision"]].values.tolist() == [
            ["007", pytest.approx(expected)]
        ]


@pytest.mark.parametrize(("basis", "age"), [("nearest", 41), ("last", 40), ("next", 41)])
def test_the_age_basis(cli, file, basis, age):
    run = cli(
        "value", file("1,endowment,1980-06-30,M,2020-12-31,20,50000"), *DATE, "--age-basis", basis, "--json"
    )
    assert run.json["provision"] == pytest.approx(actuarial.price("endowment", age=age).schedule["fund"][5])


BAD = {
    "007,endowment,1980-12-31,M,2020-12-31,20,1,,,": "duplicate of the id in row 2",
    "b,endowmint,1980-12-31,M,2020-12-31,20,1,,,": "Did you mean 'endowment'",
    "c,endowment,1980-02-30,M,2020-12-31,20,1,,,": "birth_date",
    "d,endowment,2021-01-01,M,2020-12-31,20,1,,,": "after the issue date",
    "e,endowment,1980-12-31,X,2020-12-31,20,1,,,": "not a sex",
    "f,endowment,1980-12-31,M,2020-12-31,,1,,,": "Give a term",
    "g,endowment,1980-12-31,M,2020-12-31,20,-1,,,": "not above zero",
    "h,endowment,2015-12-31,M,2020-12-31,20,1,,,": "age 5 is needed",
    "i,endowment,1980-12-31,M,2020-12-31,20,1,disabled,,": "never in force in the state 'disabled'",
    "j,endowment,1980-12-31,M,2020-12-31,20,1,lapsed,,": "not a state",
    "k,joint-term,1980-12-31,M,2020-12-31,20,1,,,": "needs a second life",
    "l,endowment,1980-12-31,M,2020-12-31,20,1,,1980-01-01,F": "covers one",
    "m,joint-term,1980-12-31,M,2020-12-31,20,1,,1980-01-01,": "both second_birth_date and second_sex",
    "n,annuity,1860-12-31,M,1930-12-31,,1,,,": "still alive",
    "o,savings-55,1960-12-31,M,2022-12-31,5,1,,,": "EVKM-90",
    "p,annuity-deferred,1960-12-31,M,2022-12-31,5,1,,,": "Lengthen the term",
    "q,endowment,1860-12-31,M,2022-12-31,5,1,,,": "would be 162",
    "r,endowment,1980-12-31,M,2020-12-31,2.5,nan,,,": "not a whole number",
    ",endowment,1980-12-31,M,2020-12-31,20,1,,,": "empty",
}


def test_bad_rows_are_listed_together_and_nothing_is_written(cli, file, tmp_path):
    name = file(f"{GOOD},,,", *BAD, head=f"{HEAD},state,second_birth_date,second_sex")
    run = cli("value", name, *DATE, "-o", "out.csv", "--flows", "flows.csv", "--chunk-size", 3)
    lines = run.err.splitlines()[1:-1]
    assert run.code == 2
    for number, (line, (text, cause)) in enumerate(zip(lines, BAD.items(), strict=True), 3):
        assert line.startswith(f"  row {number}, policy {text.split(',')[0] or '(blank)'}: ")
        assert cause in line
    assert [path.name for path in tmp_path.iterdir()] == ["book.csv"]


def test_skip_invalid_counts_them_and_writes_them_to_a_file(cli, file):
    others = ["x,term,1960-01-01,M,2000-01-01,10,1,,,", "y,term,1990-01-01,M,2026-01-01,10,1,,,"]
    name = file(f"{GOOD},,,", *BAD, *others, head=f"{HEAD},state,second_birth_date,second_sex")
    found = cli("value", name, *DATE, "--skip-invalid", "--json").json
    counts = [found[key] for key in ("rows_read", "policies", "expired", "not_yet_issued", "rejected")]
    assert counts == [len(BAD) + 3, 1, 1, 1, len(BAD)]
    assert found["provision"] == pytest.approx(actuarial.price("endowment").schedule["fund"][5])
    assert pd.read_csv("book-rejected.csv")["row"].tolist() == list(range(3, len(BAD) + 3))
    cli("value", file(GOOD), *DATE, "--skip-invalid")
    assert pd.read_csv("book-rejected.csv").empty


def test_the_usual_list_of_bad_rows_never_replaces_another_file(cli, file):
    (own := Path("book-rejected.csv")).write_text("claims,that,we,rejected\n")
    assert cli("value", file(GOOD), *DATE, "--skip-invalid").code == 0
    run = cli("value", file(GOOD, GOOD), *DATE, "--skip-invalid")
    assert (run.code, "--rejects" in run.err, own.read_text()) == (2, True, "claims,that,we,rejected\n")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without a signal")
def test_a_run_that_is_told_to_end_while_writing_leaves_no_file(file):
    script = (
        "import os, signal; from actuarial.cli.app import main; "
        "os.fsync = lambda file: signal.raise_signal(signal.SIGTERM); main()"
    )
    run = subprocess.run([sys.executable, "-c", script, "value", file(GOOD), *DATE, "-o", "out.csv"])
    assert (run.returncode, [path.name for path in Path().iterdir()]) == (143, ["book.csv"])


def test_a_file_with_no_policy_in_force_gives_zeros(cli, file):
    for row in ("x,term,1960-01-01,M,2000-01-01,10,1", "x,nothing,1960-01-01,M,2000-01-01,10,1"):
        run = cli(
            "value",
            file(row),
            *DATE,
            "--skip-invalid",
            "--json",
            "-o",
            "out.xlsx",
            "--flows",
            "f.csv",
            "--stress",
            "all",
        )
        assert (run.code, run.json["policies"], run.json["provision"]) == (0, 0, 0)
        assert "No policy is in force" in run.err


def test_a_policy_beyond_the_curve_is_a_bad_row_unless_it_is_extended(cli, file):
    name = file(GOOD, "2,annuity,1955-12-31,M,2020-12-31,,12000")
    run = cli("value", name, *DATE, "--curve", "es-2004")
    assert run.code == 2
    assert "row 3, policy 2" in run.err
    assert "--extrapolate" in run.err
    assert cli("value", name, *DATE, "--curve", "es-2004", "--extrapolate", "flat-forward").code == 0


def test_products_that_cannot_be_priced_for_a_row_reject_it(cli, file, tmp_path):
    text = (shipped("products") / "term.toml").read_text()
    (tmp_path / "falling.toml").write_text(f"{text}increase = -1000\n")
    (tmp_path / "greedy.toml").write_text(f'{text}[[expense]]\nkind = "commission"\nper_premium = [1.5, 0]\n')
    rows = [f"{k},{name},1980-12-31,M,2025-06-30,{term},{amount}" for k, (name, term, amount) in enumerate(
        [("falling", 20, 5000), ("falling", 20, 19000), ("greedy", 1, 1), ("greedy", 9, 1)]
    )]  # fmt: skip
    closing = actuarial.value(file(*rows), date="2025-12-31", skip_invalid=True)
    assert closing.policies["policy_id"].tolist() == ["1", "3"]
    negative, hopeless = closing.not_valued["cause"]
    assert "negative from policy year 7" in negative
    assert "none is enough" in hopeless


def test_a_products_folder_is_the_only_place_looked_in(cli, file, tmp_path):
    (tmp_path / "own").mkdir()
    shutil.copy(shipped("products") / "term.toml", "own/endowment.toml")
    run = cli("value", file(GOOD), *DATE, "--products", "own", "--json")
    assert run.json["provision"] == pytest.approx(actuarial.price("term", amount=50_000).schedule["fund"][5])
    assert (
        "no product 'term'"
        in cli("value", file(GOOD.replace("endowment", "term")), *DATE, "--products", "own").err
    )


def test_a_product_beside_the_file_beats_a_shipped_one_whose_use_is_announced(cli, file):
    assert "shipped sample products: endowment" in cli("value", file(GOOD), *DATE).err
    shutil.copy(shipped("products") / "term.toml", "Endowment.toml")
    run = cli("value", "book.csv", *DATE, "--json")
    assert run.json["provision"] == pytest.approx(actuarial.price("term", amount=50_000).schedule["fund"][5])
    assert "shipped" not in run.err + cli("value", "sample:policies", *DATE).err


def test_columns_that_are_not_used_are_named(cli, file):
    assert "'first_life_dead'" in cli("value", file(f"{GOOD},yes", head=f"{HEAD},first_life_dead"), *DATE).err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--date", "31/12/25"], "not a date"),
        (["--stress", "mortalty"], "Did you mean 'mortality'"),
        (["--stress", "rates=1"], "as a decimal"),
        (["--stress", "lapses=nan"], "as a decimal"),
        (["--threads", "0"], "--threads"),
        (["--chunk-size", "0"], "--chunk-size"),
        (["--products", "nowhere"], "not a folder"),
        (["--products", "."], "no product"),
        (["--rejects", "bad.csv"], "--skip-invalid"),
        (["--policy", "7"], "no policy '7'"),
        (["--policy", "007", "--date", "2050-01-01"], "is expired"),
        (["--threads", "2", "--scheduler", "tcp://127.0.0.1:1"], "Leave it out"),
        (["-o", "book.csv"], "is an input"),
        (["-o", "out.txt"], ".xlsx"),
    ],
)
def test_bad_options_are_refused(cli, file, options, words):
    run = cli("value", file(GOOD), *DATE, *options)
    assert run.code == 2
    assert words in run.err


def test_an_interrupted_run_leaves_earlier_files_as_they_were(cli, file, tmp_path, monkeypatch):
    def pieces(self):
        yield from self._held
        raise KeyboardInterrupt

    (tmp_path / "out.csv").write_text("earlier")
    monkeypatch.setattr(spill_file.SpillFile, "pieces", pieces)
    assert cli("value", file(GOOD), *DATE, "-o", "out.csv", "--flows", "flows.csv").code == 130
    assert sorted(path.name for path in tmp_path.iterdir()) == ["book.csv", "out.csv"]
    assert (tmp_path / "out.csv").read_text() == "earlier"


def test_the_flows_file_is_read_back_unedited(cli, file):
    found = cli("value", "sample:policies", *DATE, "--curve", "0.03", "--flows", "flows.csv", "--json").json
    flows = actuarial.read_flows("flows.csv")
    assert flows.liabilities.times[0] > 0
    assert flows.liabilities.present_value(actuarial.FlatCurve(0.03)) == pytest.approx(
        found["flow_payments"], 1e-4
    )


def test_the_summary_shows_the_reconciliation_groups_and_stresses(cli):
    out = cli("value", "sample:policies", *DATE, "--stress", "mortality=0.3,rates").out
    for words in ("200 rows read = 200 valued", "annuities", "mortality +30%", "rates -100 bp"):
        assert words in out


def test_scenarios_and_stresses_are_written_by_policy(cli, file):
    Path("s.csv").write_text("scenario,rate_shift\nup,0.01\n")
    typed = ("value", file(GOOD), *DATE, "--scenarios", "s.csv", "--stress", "rates=0.01")
    run = cli(*typed, "--by-scenario", "by.csv", "--json")
    written = pd.read_csv("by.csv", dtype={"policy_id": str})
    assert written["scenario"].tolist() == ["base", "rates +100 bp", "up"]
    assert written["provision"].tolist() == pytest.approx([row["provision"] for row in run.json["stresses"]])
    assert written["provision"][0] > written["provision"][1] == written["provision"][2]


@pytest.mark.parametrize("target", ["s.csv", "book.csv", "curve.csv", "out.csv", "by.xlsx"])
def test_results_by_scenario_overwrite_no_input_and_leave_nothing_behind(cli, file, target):
    Path("curve.csv").write_text("term,rate\n1,0.02\n30,0.03\n")
    Path("s.csv").write_text("scenario,curve\nmarket,curve.csv\n")
    typed = ("value", file(GOOD), *DATE, "--scenarios", "s.csv", "-o", "out.csv")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert cli(*typed, "--by-scenario", target).code == 2
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_the_printed_lines_add_up_and_show_only_the_floors_that_apply(cli, file):
    lines = cli("value", "sample:policies", *DATE).out.split("Provision before floors")[1].splitlines()
    *parts, provision = (float(line.split()[-1].replace(",", "")) for line in lines[:6])
    assert lines[5].startswith("Provision")
    assert sum(parts) == pytest.approx(provision, abs=0.03)
    assert cli("value", file(GOOD), *DATE).out.count("Raised to") == 2


def test_the_flows_of_every_kind_of_contract_go_into_risk_and_immunize(cli, file):
    curve = ("--curve", "0.03")
    closing = cli("value", "sample:policies", *DATE, *curve, "--flows", "f.csv", "--json").json
    measured = cli("risk", "f.csv", *curve, "--json").json
    assert measured["pv_liabilities"] == pytest.approx(closing["flow_payments"], rel=1e-4)
    assert measured["pv_premiums"] == pytest.approx(closing["flow_premiums"], rel=1e-4)
    assert (
        cli("immunize", "f.csv", "--bonds", "sample:bonds", "--strategy", "duration", *curve, *DATE).code == 0
    )
