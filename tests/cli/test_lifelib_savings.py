"""`actuarial lifelib` on the savings model, against lifelib itself."""

import shutil
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

import actuarial
from tests import excel
from tests.cli.test_lifelib import LIBRARY, edit, modelx, rewrite

PUBLISHED = LIBRARY.parent / "savings" / "CashValue_ME"
POINTS, SPECS = "model_point_samples.xlsx", "product_spec_table.xlsx"
pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture(scope="module")
def short(tmp_path_factory):
    """lifelib's time goes by the months, so its four points last five years at most. Nor need it load 10,000 more."""
    folder = shutil.copytree(PUBLISHED, tmp_path_factory.mktemp("savings") / "short")
    ages = {"age_at_entry": [20, 50, 112, 111], "policy_term": [3, 5, 9999, 9999]}
    edit(folder / POINTS, lambda frame: frame.update(ages))
    pd.read_excel(folder / POINTS, nrows=2).to_excel(folder / "model_point_10000.xlsx", index=False)
    return folder


@pytest.fixture
def model(short, tmp_path):
    return shutil.copytree(short, tmp_path / "mine")


def assert_agrees(folder, table="model_point_samples"):
    ours = actuarial.lifelib(folder, points=folder / f"{table}.xlsx")
    with closing(modelx.read_model(folder)) as theirs:
        space = theirs.Projection
        space.model_point_table = getattr(space, table)
        values, flows = space.result_pv(), space.result_cf()
    claims = values[["Death", "Surrender", "Maturity"]].sum(axis=1)
    np.testing.assert_allclose(ours.points["pv_claims"], claims, rtol=1e-9)
    for name in ("Premiums", "Expenses", "Commissions"):
        np.testing.assert_allclose(ours.points[f"pv_{name.lower()}"], values[name], rtol=1e-9)
    account = values["Investment Income"] - values["Change in AV"]
    np.testing.assert_allclose(ours.points["pv_account"], account, rtol=1e-9, atol=1e-6)
    np.testing.assert_allclose(ours.points["pv_net"], values["Net Cashflow"], rtol=1e-9, atol=1e-6)
    months = slice(1, len(ours.monthly))
    assert np.abs(flows[months.stop :].to_numpy()).max(initial=0) < 1e-6
    premiums, paid = ours.flows.premiums.amounts, ours.flows.liabilities.amounts
    np.testing.assert_allclose(premiums, flows["Premiums"][months], rtol=1e-9, atol=1e-6)
    np.testing.assert_allclose(paid, flows.iloc[months, 1:4].sum(axis=1), rtol=1e-9, atol=1e-6)
    net = premiums - paid + ours.monthly["account"][months]
    np.testing.assert_allclose(net, flows["Net Cashflow"][months], rtol=1e-9, atol=1e-3)
    return ours


@pytest.mark.slow
def test_every_one_of_the_published_10000_points_agrees():
    ours = assert_agrees(PUBLISHED, "model_point_10000")
    assert len(ours.points) == 10_000


@pytest.mark.slow
def test_changed_inputs_agree(model):
    """In force, maturing today and still to be written; with overdrawn accounts, and ages that the table lacks."""
    random, size = np.random.default_rng(5), 300
    spec, age = random.choice(list("ABCD"), size), random.integers(15, 29, size)
    term = np.where(np.isin(spec, ["A", "D"]), 30 - age, random.integers(1, 14, size))
    month = random.integers(-30, 12 * term + 1)
    month[:20], month[20:40], month[40:50] = 12 * term[:20], 0, 12 * term[40:50] - 1
    points = {
        "spec_id": spec,
        "age_at_entry": age,
        "policy_term": np.where(np.isin(spec, ["A", "D"]), 9999, term),
        "policy_count": random.uniform(0, 9, size),
        "sum_assured": random.choice([0, 1e4, 1e6], size),
        "duration_mth": month,
        "premium_pp": random.uniform(0, 2e3, size),
        "av_pp_init": random.uniform(0, 3e4, size),
    }
    pd.DataFrame(points).rename_axis("point_id").to_excel(model / POINTS)

    def mortality(frame):
        frame.iloc[:, 1:] = np.minimum(frame.iloc[:, 1:] * random.uniform(5, 90, (len(frame), 6)), 1)
        frame.drop(frame.index[frame["Age"] > 30], inplace=True)

    specs = {
        "is_wl": [True, False, False, True],
        "load_prem_rate": [0.0, 0.03, 0.4, 1.0],
        "surr_charge_id": ["type_1", "type_2", "type_2", "type_1"],
    }
    edit(model / "mort_table.xlsx", mortality)
    edit(model / SPECS, lambda frame: frame.update(specs))
    edit(model / "surr_charge_table.xlsx", lambda frame: frame.drop(frame.index[4:], inplace=True))
    spots = {"zero_spot": random.uniform(-0.01, 0.06, 151)}
    edit(model / "disc_rate_ann.xlsx", lambda frame: frame.update(spots))
    shocks = pd.read_csv(model / "std_norm_rand.csv")
    shocks["std_norm_rand"] = random.normal(0, 4, len(shocks))
    shocks.to_csv(model / "std_norm_rand.csv", index=False)
    rewrite(model, "\nscen_id = 1", "\nscen_id = 7")
    lacking, overdrawn = assert_agrees(model).notes
    assert "nobody dies" in lacking
    assert "below 0" in overdrawn


@pytest.mark.slow
def test_the_table_that_a_saved_model_chose_is_read(model, tmp_path):
    with closing(modelx.read_model(model)) as theirs:
        theirs.Projection.model_point_table = theirs.Projection.model_point_10000
        net = theirs.Projection.pv_net_cf()
        theirs.write(tmp_path / "saved")
    np.testing.assert_allclose(actuarial.lifelib(tmp_path / "saved").points["pv_net"], net, rtol=1e-9)


@pytest.mark.slow
def test_an_edited_formula_is_refused_or_run_by_lifelib(cli, model):
    points = model / "points.csv"
    pd.read_excel(model / POINTS)[1:].to_csv(points, index=False)
    before = actuarial.lifelib(model, points=points)
    rewrite(model, "return 5000", "return 0")
    refusal = cli("lifelib", model)
    assert refusal.code == 2
    assert "(expense_acq)" in refusal.err
    after = actuarial.lifelib(model, points=points, run_model=True)
    saved = 5000 * 300  # The three points are 100 new policies each.
    changed = {"pv_expenses": before.totals["pv_expenses"] - saved, "pv_net": before.totals["pv_net"] + saved}
    assert after.totals == pytest.approx(before.totals | changed, rel=1e-9)
    same = ["premiums", "death", "surrender", "maturity", "commission", "account"]
    np.testing.assert_allclose(after.monthly[same], before.monthly[same], rtol=1e-9, atol=1e-6)
    rewrite(model, "- av_change(t))", "- av_change(t) - 1)")
    assert "would be lost" in cli("lifelib", model, "--run-model").err


def test_the_flows_are_the_payments_without_the_accounts_own_flow(cli, model):
    totals = cli("lifelib", model, "--json", "--flows", model / "f.csv").json
    result, flows = actuarial.lifelib(model), actuarial.read_flows(model / "f.csv")
    at_once = result.monthly.iloc[0]["death":"administration"].sum()
    later = flows.liabilities.amounts @ result.curve.discount(flows.liabilities.times)
    outgo = totals["pv_claims"] + totals["pv_expenses"] + totals["pv_commissions"]
    assert at_once + later == pytest.approx(outgo, rel=1e-6)
    assert totals["pv_net"] == pytest.approx(totals["pv_premiums"] - outgo + totals["pv_account"])


@pytest.mark.parametrize(
    ("file", "column", "cells", "words"),
    [
        (POINTS, "spec_id", ["Z"], "no row for Z"),
        (POINTS, "policy_term", [9999], "the term is 9999 years"),
        (POINTS, "age_at_entry", [20, 50, 118], "the term is -3 years"),
        (POINTS, "duration_mth", [37], "for ever"),
        (POINTS, "duration_mth", [-1776], "no rate for year 151"),
        (POINTS, "duration_mth", [-1765], "scenario 1 and month 1801"),
        (SPECS, "premium_type", ["Single"], "neither SINGLE nor LEVEL"),
        (SPECS, "has_surr_charge", [True], "Name its column"),
        (SPECS, "surr_charge_id", ["type_1", "steep"], "steep"),
        ("surr_charge_table.xlsx", "duration", [12], "has no row"),
    ],
)
def test_inputs_that_lifelib_cannot_value_soundly_are_refused(cli, model, file, column, cells, words):
    edit(model / file, lambda frame: frame.update({column: cells}))
    refusal = cli("lifelib", model)
    assert refusal.code == 2
    assert words in refusal.err


@pytest.mark.slow
def test_the_workbook_discounts_the_flows_again(model):
    result = actuarial.lifelib(model)
    actuarial.save(result, model / "en.xlsx")
    (values,) = excel.recalculate(model / "en.xlsx")
    excel.assert_sound(model / "en.xlsx", values)
    assert {name: values[name] for name in result.totals} == pytest.approx(result.totals)
