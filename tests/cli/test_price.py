"""`price` and `tariff` as users type them."""

import pandas as pd
import pytest

import actuarial

CONTRACT_KEYS = """t age in_force pv_benefits pv_premiums fund reserve reserve_retrospective benefit_duration
benefit_convexity premium_duration premium_convexity target_duration target_convexity"""

TERM = """
[policy]
age = 60
sex = "M"
term = 2
amount = 1000

[basis]
death = "own.csv"
interest = 0.25

[[benefit]]
on = "death"
"""


@pytest.fixture
def own(tmp_path):
    (tmp_path / "own.csv").write_text("age,qx\n60,0.1\n61,0.2\n")
    (tmp_path / "term.toml").write_text(TERM)
    return tmp_path / "term.toml"


def test_json_has_the_agreed_keys_and_nothing_else_is_printed(cli):
    result = cli("price", "Savings55", "--json").json
    assert (
        result["gross_premium"] == pytest.approx(result["net_premium"]) == pytest.approx(1691.18, abs=0.005)
    )
    assert [row["t"] for row in result["schedule"]] == [0, 1, 2, 3, 4, 5]
    assert set(CONTRACT_KEYS.split()) <= set(result["schedule"][0])
    last = result["schedule"][-1]
    assert (last["reserve"], last["fund"], last["target_duration"]) == (pytest.approx(10_000), 0, None)


def test_a_table_beside_the_product_file(cli, own):
    expected = 1000 * (0.1 * 0.8 + 0.9 * 0.2 * 0.64) / (1 + 0.9 * 0.8)
    assert cli("price", own, "--json").json["net_premium"] == pytest.approx(expected)
    changed = cli("price", own, "--age", 61, "--term", 1, "--amount", 50, "--interest", 0, "--json")
    assert changed.json["net_premium"] == pytest.approx(10)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_product_saved_by_notepad(cli, own, encoding):
    own.write_bytes(('name = "Año"' + TERM).replace("\n", "\r\n").encode(encoding))
    assert cli("price", own, "--json").json["product"] == "Año"


def test_an_open_table_is_closed_only_on_request(cli, own):
    refused = cli("price", own, "--term", 3)
    assert refused.code == 2
    assert all(word in refused.err for word in ("term.toml", "own", "60 to 61", "age 62", "--close-table"))
    closed = cli("price", own, "--term", 3, "--close-table", "--json")
    assert [row["in_force"] for row in closed.json["schedule"]] == pytest.approx([1, 0.9, 0.72, 0])
    assert "closed as asked" in closed.err


def test_a_curve_is_extended_only_on_request(cli):
    words = ("price", "term", "--term", 35, "--interest", "es-2004")
    assert "--extrapolate flat-forward" in cli(*words).err
    assert cli(*words, "--extrapolate", "flat-forward").code == 0


@pytest.mark.parametrize(
    ("words", "parts"),
    [
        ("price saving-55", ["savings-55"]),
        ("price savings-55 --age 54", ["savings-55.toml", "EVKM-90", "55 to 59", "age 54", "CSV"]),
        ("price savings-55 --term 6 --close-table", ["EVKM-90", "age 60"]),
        ("price term --age 10", ["GRM-95", "15 to 126", "age 10"]),
        ("price annuity --age 127 --close-table", ["age 127"]),
        ("price term --age -1", ["policy.age", "-1"]),
        ("price term --term 0", ["policy.term"]),
        ("price term --term 100000", ["policy.term", "150"]),
        ("price term --amount nan", ["policy.amount"]),
        ("price term --amount 0", ["policy.amount"]),
        ("price term --interest 3.5", ["3.5", "0.035"]),
        ("price term --shift nan", ["--shift"]),
        ("price term --assets 30=5", ["--assets", "0 to 20"]),
        ("price term --assets lots", ["--assets"]),
        ("price term --returns 3,4", ["--returns", "0.03 for 3%"]),
        ("price term --term 1 --returns 0.01,0.01", ["2 returns"]),
        ("price term --amount 5 --premium 5", ["not both"]),
        ("price term --second-age 40", ["lives"]),
        ("price term-pasem2020 --premium 10", ["does not cover the fixed costs"]),
        ("price annuity-deferred --age 110", ["benefit[1].deferred"]),
        ("price ppa --amount 5", ["no sum insured"]),
        ("price universal-life --premium 1", ["policy.premium", "first month's charges"]),
        ("tariff pias --ages 40", ["pias.toml", "no rate book", "--premium"]),
        ("tariff term-renewable --ages 69-70", ["at age 70", "stops at 70"]),
        ("tariff term --ages 65-20", ["--ages", "65-20"]),
        ("tariff term --ages 20-200", ["age", "150"]),
        ("tariff term --ages 20 --terms 0,5", ["term"]),
        ("tariff savings-55 --ages 55-56", ["at age 56", "EVKM-90"]),
    ],
)
def test_refusals(cli, words, parts):
    run = cli(*words.split())
    assert (run.code, run.out) == (2, "")
    assert [part for part in parts if part not in run.err] == []


def test_broken_toml_names_the_line(cli, own):
    own.write_text(TERM.replace("0.25", "2,5 %"))
    run = cli("price", own)
    assert run.code == 2
    assert "term.toml" in run.err
    assert "line 10" in run.err


def test_no_input_is_overwritten_and_a_bad_folder_is_named(cli, own):
    table = own.with_name("own.csv")
    before = table.read_bytes()
    assert cli("price", own, "-o", table).code == 2
    assert table.read_bytes() == before
    missing = cli("price", own, "-o", own.parent / "nowhere" / "out.xlsx")
    assert missing.code == 2
    assert "nowhere" in missing.err


@pytest.mark.parametrize(
    ("words", "warning", "lines"),
    [
        ("risk-55", "annuitants' table", 1),
        ("savings-55", "annuitants' table", 0),
        ("savings-55", "55 to 59", 1),
        ("annuity", "no longer admitted", 1),
        ("annuity-per2020", "warning", 0),
        ("savings-55 --sex f", "table for men", 2),
    ],
)
def test_warnings_take_one_line(cli, words, warning, lines):
    assert sum(warning in line for line in cli("price", *words.split()).err.splitlines()) == lines


def test_an_annuity_on_a_table_for_death_cover_is_warned_of():
    keys = {"basis": {"death": "GKM-95", "interest": 0.03}, "benefit": [{"on": "survival"}]}
    assert any("a table for death cover" in note for note in actuarial.price(keys, age=65, amount=1).notes)


def test_the_flows_file_is_worth_the_fund(cli, tmp_path):
    first = cli("price", "term-pasem2020", "--flows", tmp_path / "flows.csv", "--json").json["schedule"][0]
    flows = pd.read_csv(tmp_path / "flows.csv")
    assert flows["time"].min() > 0
    assert (flows["liabilities"] - flows["premiums"]) @ 1.0175 ** -flows["time"] == pytest.approx(
        first["fund"]
    )
    assert flows["liabilities"].tolist() == pytest.approx((flows["death"] + flows["expenses"]).tolist())


def test_the_summary_shows_profit_and_gains(cli):
    out = cli("price", "endowment-pasem2020", "--returns", "0.03,0.01").out
    assert all(text in out for text in ("Gross premium", "Profit test", "Year's gain"))


@pytest.mark.parametrize(
    ("words", "parts"),
    [
        ("price annuity-retirement", ["issued on 2025-03-31", "first payment on 2040-07-31"]),
        ("price annuity-lump-sum", ["interest 3%; 1%", "changes on 2035-06-30", "lump sum 40,000.00"]),
        ("price ppa", ["20 years, interest 1%", "Gross premium: 1,500.00", "Account balance"]),
        ("price term-renewable", ["in the first year", "Year's premium", "Renewal is not guaranteed"]),
        ("tariff term-renewable --ages 40", ["first year's gross premiums", "Until age 70"]),
        ("tariff annuity-retirement --ages 50", ["first payment on 2040-07-31"]),
    ],
)
def test_the_summary_says_what_the_contract_is(cli, words, parts):
    out = cli(*words.split()).out
    assert [part for part in parts if part not in out] == []


def test_a_maturity_date_and_a_loading_in_the_summary(cli, own):
    dated = TERM.replace("term = 2", "issue_date = 2025-01-31\nmaturity_date = 2026-07-31")
    own.write_text(dated + "[premium]\nfrequency = 4\nfrequency_loading = 0.05\n")
    out = cli("price", own).out
    assert all(part in out for part in ("until 2026-07-31", "Gross premium", "in 6 payments in all", "1.50 "))
    assert "Until 2026-07-31" in cli("tariff", own, "--ages", 60).out
    assert cli("tariff", own, "--ages", 60, "--json").json["policy"]["maturity_date"] == "2026-07-31"


def test_an_account_in_json_and_csv(cli, tmp_path):
    run = cli("price", "ppa", "--premium", 1000, "--json", "-o", tmp_path / "ppa.csv")
    assert (run.json["amount"], run.json["gross_premium"]) == (None, 1000)
    assert any("time value" in warning for warning in run.json["warnings"])
    balances = [row["balance"] for row in run.json["schedule"]]
    assert pd.read_csv(tmp_path / "ppa.csv")["balance"].tolist() == pytest.approx(balances)
    # A year's fund charge and 1%; the cost of cover on 1% of the balance is a few cents.
    assert balances[1] == pytest.approx(1000 * (1 - 0.008 / 12) ** 12 * 1.01, abs=0.05)


def test_a_rate_book_by_age_term_and_sex(cli):
    rates = cli("tariff", "endowment", "--ages", "20-22,60", "--terms", "5,30", "--json").json["rates"]
    assert len(rates) == 16
    for cell in rates:
        single = actuarial.price("endowment", age=cell["age"], term=cell["term"], sex=cell["sex"])
        assert cell["net_premium"] == pytest.approx(single.net_premium, rel=1e-12)


def test_a_unisex_whole_life_book_has_one_column(cli):
    assert {
        (cell["sex"], cell["term"])
        for cell in cli("tariff", "last-survivor", "--ages", "50-52", "--json").json["rates"]
    } == {(None, None)}
    assert "Whole life" in cli("tariff", "whole-life", "--ages", "20-65").out
