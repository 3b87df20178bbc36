"""`init` and `run`: Excel in, Excel out."""

import datetime as dt

import openpyxl
import pandas as pd
import pytest

import actuarial
from actuarial.input_template.pages import BENEFITS, EXPENSES, PAGES, POLICIES, PRODUCTS, SETTINGS
from actuarial.input_template.writer import input_template
from actuarial.products.terms import Benefit, Expense
from actuarial.readers.shipped import sample
from tests import excel
from tests.input_template.test_product_keys import SAMPLES, cell, product_row

HEADINGS = 4


@pytest.fixture(scope="module")
def starters(tmp_path_factory):
    return {lang: actuarial.init(tmp_path_factory.mktemp(lang), lang=lang)[0] for lang in ("en", "es")}


@pytest.fixture(scope="module")
def results(starters):
    return {lang: actuarial.run(book) for lang, book in starters.items()}


@pytest.fixture
def edited(starters, tmp_path):
    """A copy of the English book with some sheets cleared and cells set by (sheet, row of data, heading)."""

    def edit(cells=None, clear=()):
        book = openpyxl.load_workbook(starters["en"])
        for name in clear:
            book[name].delete_rows(HEADINGS + 1, 1000)
        for (name, row, heading), value in (cells or {}).items():
            headings = [cell.value for cell in book[name][HEADINGS]]
            book[name].cell(HEADINGS + row, headings.index(heading) + 1).value = value
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return edit


def test_every_step_runs_and_the_languages_agree(results):
    assert list(results["en"].steps) == ["value", "immunize", "risk", "comply"]
    assert not results["en"].failed
    assert results["en"].to_frame().equals(results["es"].to_frame())


def test_the_steps_are_those_of_the_single_commands(starters, results):
    keys = {
        "basis": {"death": {"table": "PASEM2020-norel-1", "unisex": 0.5}, "interest": 0.02},
        "benefit": [{"on": "death", "timing": "mid-year"}],
        "expense": [{"kind": "commission", "per_premium": [0.3, 0.05]}],
    }
    result, book = results["en"], starters["en"]
    assert (
        result.prices["life"].gross_premium
        == actuarial.price(keys, age=40, term=20, amount=150_000).gross_premium
    )
    bought = actuarial.immunize(
        result.steps["value"].flows,
        bonds=book.with_name("bonds.csv"),
        curve=book.with_name("curve.csv"),
        date=dt.date(2025, 12, 31),
        test="duration",
        key_terms=["first", 3, 6, 10, 15, 20, 30, "last"],
        max_ria=0.3,
    )
    assert result.steps["immunize"].cost == pytest.approx(bought.cost)


@pytest.mark.slow
def test_one_results_workbook_recalculates_in_both_languages(results, tmp_path):
    for lang, result in results.items():
        actuarial.save(result, tmp_path / f"{lang}.xlsx", lang=lang)
    excel.assert_sound(tmp_path / "es.xlsx")
    stored = excel.Values(tmp_path / "en.xlsx")
    assert stored["savings.net_premium"] == pytest.approx(results["en"].prices["savings"].net_premium)
    first, *_, last = stored.sheets
    assert (first, last) == ("About", "Checks")


@pytest.mark.slow
def test_one_product_alone_is_immunized(cli, edited):
    cells = {("Products", row, name): None for row in (1, 2) for name in ("age", "amount")}
    book = edited(
        cells | {("Products", 3, "interest"): "Curve", ("Settings", 1, "max_ria"): None}, ["Policies"]
    )
    run = cli("run", book)
    assert run.code == 0, run.err
    assert book.with_name("book-results.xlsx").exists()
    content = cli("run", book, "--json").json
    assert (list(content["price"]), content["value"]) == (["pension"], None)
    assert content["risk"]["pv_liabilities"] == pytest.approx(content["price"]["pension"]["net_premium"])


def test_a_workbook_of_every_kind_of_contract_closes_as_its_files_do(cli, tmp_path):
    dates = ["birth_date", "second_birth_date", "issue_date", "interest_until", "maturity_date", "start_date"]
    policies = pd.read_csv(sample("policies"), dtype={"policy_id": str}, parse_dates=dates)
    policies = policies.drop_duplicates(["product", "paid_up", "state"])
    policies["paid_up"] = policies["paid_up"].map({"yes": True})
    products = {name: SAMPLES[name] for name in policies["product"]}
    rows = {
        SETTINGS: [{"date": dt.date(2025, 12, 31)}],
        PRODUCTS: [product_row(name, keys) for name, keys in products.items()],
        POLICIES: [row.dropna().to_dict() for _, row in policies.iterrows()],
    }
    for page, section in ((BENEFITS, "benefit"), (EXPENSES, "expense")):
        rows[page] = [
            {"product": name} | {key: cell(value) for key, value in entry.items()}
            for name, keys in products.items()
            for entry in keys.get(section, [])
        ]
    (tmp_path / "book.xlsx").write_bytes(input_template(rows, ["GRM-95"], [], "es"))
    found = cli("run", str(tmp_path / "book.xlsx"), "--json").json["value"]
    expected = actuarial.value(policies, date="2025-12-31").totals
    for name in ("policies", "provision", "best_estimate", "balance", "unearned_premium_provision"):
        assert found[name] == pytest.approx(expected[name])


def test_a_step_left_out_is_named(cli, edited):
    run = cli("run", edited(clear=["Bonds"]), "--json")
    assert (run.code, run.json["immunize"], run.json["comply"]) == (0, None, None)
    assert "there are no holdings" in run.err


def test_holdings_that_fail_the_law_exit_1(cli, edited):
    row = {"id": "ONE", "nominal": 1000, "purchase_price": 100, "purchase_date": dt.date(2025, 1, 2)}
    row |= {"coupon": 0.03, "maturity": dt.date(2030, 1, 2), "rating": "AA"}
    run = cli(
        "run", edited({("Holdings", 1, name): value for name, value in row.items()}, ["Bonds"]), "--json"
    )
    assert (run.code, run.json["comply"]["duration_matching"]["passed"]) == (1, False)


@pytest.mark.parametrize(
    ("cell", "value", "parts"),
    [
        (("Products", 2, "death"), "PASEM2021", ["'Products', cell G6", "Did you mean"]),
        (("Products", 1, "age"), 200, ["'Products', cell B5"]),
        (("Products", 1, "age"), 120, ["'Products', cell B5", "0 to 109"]),
        (("Products", 1, "amount"), None, ["'Products', cell E5"]),
        (("Products", 1, "term"), None, ["'Products', cell D5", "maturity"]),
        (("Products", 1, "interest"), 2, ["'Products', cell I5", "decimal"]),
        (("Products", 1, "premium_years"), 30, ["'Products', cell K5", "after cover ends"]),
        (("Products", 1, "premium_frequency"), 1.2, ["'Products', cell J5", "whole number"]),
        (("Products", 2, "product"), "savings", ["'Products', cell A6", "twice"]),
        (("Products", 3, "issue_year"), None, ["'Products', cell F7", "use the column"]),
        (("Benefits", 3, "increase"), -50_000, ["'Benefits', cell K7", "negative"]),
        (("Benefits", 0, "guaranteed"), None, ["'Benefits', cell I8", "heading"]),
        (("Benefits", 1, "share"), "90; 95%", ["'Benefits', cell C5", "mixes"]),
        (("Benefits", 3, "guaranteed"), 5, ["'Benefits', cell I7"]),
        (("Benefits", 1, "on"), "deth", ["'Benefits', cell B5", "'death'"]),
        (("Benefits", 1, "product"), "saving", ["'Benefits', cell A5", "'savings'"]),
        (("Benefits", 0, "growth"), "bonus", ["'Benefits'", "'bonus' is not known"]),
        (("Expenses", 3, "per_premium"), "30; 5", ["'Expenses', cell E7"]),
        (("Expenses", 2, "fixed"), "=10*3", ["'Expenses', cell C6", "no stored value"]),
        (("Settings", 1, "date"), None, ["'Settings', cell A5"]),
        (("Settings", 1, "max_ria"), -1, ["'Settings', cell J5"]),
        (("Settings", 2, "rules"), 1998, ["'Settings', row 6"]),
        (("Policies", 2, "birth_date"), "soon", ["'Policies'", "cell C6"]),
        (("Curve", 2, "rate"), "high", ["'Curve', cell B6"]),
        (("Bonds", 3, "maturity"), dt.date(2020, 1, 1), ["'Bonds', cell C7", "matured"]),
    ],
)
@pytest.mark.sweep
def test_errors_name_the_sheet_and_cell(cli, edited, cell, value, parts):
    book = edited({cell: value})
    run = cli("run", book)
    assert run.code == 2
    assert [part for part in parts if part not in run.err] == [], run.err
    assert [path.name for path in book.parent.iterdir()] == ["book.xlsx"]


def test_nothing_is_overwritten(cli, starters):
    book = starters["en"]
    before = book.read_bytes()
    assert cli("init", book.parent).code == cli("run", book, "-o", book).code == 2
    assert cli("init", book / "inside").code == 2
    assert book.read_bytes() == before


@pytest.mark.parametrize("lang", ["en", "es"])
def test_every_column_has_a_whole_note_and_every_choice_a_list(starters, lang):
    book = openpyxl.load_workbook(starters[lang])
    for page in PAGES:
        rules = book[page.name(lang)].data_validations.dataValidation
        for column, rule in zip(page.columns, rules, strict=True):
            assert rule.prompt.startswith(column.help.render(lang))
            assert len(rule.prompt) < 255, "Excel has no room for more"
            assert not column.choices or rule.formula1 == '"{}"'.format(",".join(column.choices.words(lang)))


def test_cells_are_held_to_the_declared_range(starters):
    rules = openpyxl.load_workbook(starters["en"])["Products"].data_validations.dataValidation
    found = {rule.promptTitle: (rule.type, rule.formula1, rule.formula2) for rule in rules}
    assert found["age_shift"] == ("whole", "-50", "50")
    assert found["unisex"] == ("decimal", "0", "1")


def test_the_workbook_has_every_key_of_a_benefit_and_an_expense():
    for page, model in ((BENEFITS, Benefit), (EXPENSES, Expense)):
        assert {column.name for column in page.columns} == {"product", *model.model_fields}
