"""The closing workbook, and one policy's."""

import pandas as pd
import pytest

import actuarial
from actuarial.readers.shipped import sample
from actuarial.reports import long_tables
from tests import excel
from tests.books import DATE, book, row

POLICIES = book(
    row(issue="2019-03-31", group="=1+1", count=2),
    row("term", issue="2024-08-15", group="a*", term=3),
    row("endowment-pasem2020", issue="2021-02-28", term=8, group="ab", premium=7000),
    row("annuity-per2020", 70, "2020-05-05", 12, 9000, group="", state="dead"),
    row(issue="2001-01-01", group=""),
    row(issue="2026-01-01", group=""),
).fillna({"count": 1})
PASSED = "All hold"
RUNS = {
    "closing": {"stress": "all"},
    "interpolated": {"method": "interpolated", "curve": "es-2004", "best_estimate": True},
    "one": {"policy": "003"},
    "dead": {"policy": "004", "method": "interpolated"},
}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("closing")
    results = {name: actuarial.value(POLICIES, date=DATE, **options) for name, options in RUNS.items()}
    paths = [folder / f"{name}.xlsx" for name in RUNS]
    for result, path in zip(results.values(), paths, strict=True):
        actuarial.save(result, path)
    *values, changed = excel.recalculate(*paths, (paths[2], {"closing_count": 3, "age": 50}))
    return dict(zip(RUNS, zip(results.values(), paths, values, strict=True), strict=True)), changed


@pytest.mark.parametrize("name", RUNS)
@pytest.mark.slow
def test_the_formulas_give_the_provision_in_both_languages(made, name, tmp_path):
    result, path, values = made[0][name]
    excel.assert_sound(path, values)
    assert values["provision"] == pytest.approx(result.provision)
    actuarial.save(result, tmp_path / "es.xlsx", lang="es")
    own = [*result.products, *(product.name for product in result.products.values())]
    excel.assert_translated(path, tmp_path / "es.xlsx", own)


@pytest.mark.slow
def test_the_rows_reconcile(made):
    values = made[0]["closing"][2]
    assert [
        values[f"rows_{name}"] for name in ("read", "valued", "expired", "not_yet_issued", "rejected")
    ] == [6, 4, 1, 1, 0]


@pytest.mark.slow
def test_one_policy_is_its_row_of_the_closing_and_is_live(made):
    (closing, _, _), (_, _, values), changed = made[0]["closing"], made[0]["one"], made[1]
    assert values["closing_unfloored"] == pytest.approx(closing.policies["provision_unfloored"][2])
    assert changed["closing_unfloored"] == pytest.approx(3 * values["closing_unfloored"])
    assert changed["closing_surrender"] == pytest.approx(3 * closing.policies["surrender_value"][2])
    assert changed["net_premium"] == pytest.approx(
        actuarial.price("endowment-pasem2020", age=50, term=8).net_premium
    )


@pytest.mark.slow
def test_results_too_long_for_a_sheet_go_whole_to_a_file(made, tmp_path, monkeypatch):
    monkeypatch.setattr(long_tables, "SHEET_ROWS", 1)
    result = made[0]["closing"][0]
    actuarial.save(result, tmp_path / "big.xlsx")
    assert pd.read_csv(tmp_path / "big-policies.csv")["provision"].tolist() == pytest.approx(
        result.policies["provision"].tolist()
    )
    assert pd.read_csv(tmp_path / "big-not-valued.csv")["row"].size == 2
    assert any(
        "-policies.csv" in str(cell)
        for cell in excel.Values(tmp_path / "big.xlsx").sheets["Policies"].values()
    )


@pytest.mark.slow
def test_a_mixed_book_has_every_floor_and_its_scenarios(tmp_path):
    result = actuarial.value("sample:policies", date=DATE, stress="rates", scenarios="sample:scenarios")
    paths = tmp_path / "en.xlsx", tmp_path / "es.xlsx"
    for path in paths:
        actuarial.save(result, path, lang=path.stem)
    (values,) = excel.recalculate(paths[0])
    excel.assert_sound(paths[0], values)
    assert values["checks"] == PASSED
    assert min(values["balance_floor"], values["unearned_floor"]) > 0
    assert values["provision"] == pytest.approx(result.provision)
    assert set(result.stresses["stress"]) < set(values.sheets["Stresses and scenarios"].values())
    own = [*result.products, *result.by_group["group"], *(each.name for each in result.settings.scenarios)]
    excel.assert_translated(*paths, own)


@pytest.mark.slow
def test_a_policy_of_every_kind_in_the_sample_opens_with_its_checks_passed(tmp_path):
    policies = pd.read_csv(sample("policies"), dtype=str)
    kinds = policies.assign(by_age=policies["birth_date"].isna())
    ids = kinds.drop_duplicates(["product", "paid_up", "state", "by_age"])["policy_id"]
    provisions = actuarial.value(policies, date=DATE).policies.set_index("policy_id")["provision"]
    paths = [tmp_path / f"{name}.xlsx" for name in ids]
    for path in paths:
        actuarial.save(actuarial.value(policies, date=DATE, policy=path.stem), path)
    for path, values in zip(paths, excel.recalculate(*paths), strict=True):
        excel.assert_sound(path, values)
        assert (path.stem, values["checks"]) == (path.stem, PASSED)
        assert values["provision"] == pytest.approx(provisions[path.stem])


@pytest.mark.slow
@pytest.mark.parametrize("method", ["exact", "interpolated"])
def test_a_policy_opens_with_its_own_premium_age_and_floor(tmp_path, method):
    policies = book(
        row("annuity-refund", 70, "2020-03-19", None, 1_000, premium=90_000),
        row("term-renewable", 40, "2015-07-01", None, 100_000, premium=400, premium_frequency=4),
        row("term", 40, "2025-07-01", 1, 100_000, birth_date=None, entry_age=40),
        row("pias", 40, "2020-03-19", 20, 600, balance=9_000, paid_up="yes"),
        row("pias", 40, "2020-03-19", 20, 600, premium=1_200),
        row("endowment"),
    ).assign(count=[3, 3, 3, 3, 3, 0])
    provisions = actuarial.value(policies, date=DATE, method=method).policies["provision"]
    paths = [tmp_path / f"{name}.xlsx" for name in policies["policy_id"]]
    for path in paths:
        result = actuarial.value(policies, date=DATE, policy=path.stem, method=method, stress="mortality")
        actuarial.save(result, path)
    for path, values, provision in zip(paths, excel.recalculate(*paths), provisions, strict=True):
        excel.assert_sound(path, values)
        assert (path.stem, values["checks"]) == (path.stem, PASSED)
        assert values["provision"] == pytest.approx(provision)
