"""`actuarial lifelib` against lifelib itself."""

import shutil
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import actuarial
from actuarial.projection.portfolio.lifelib.result import PRESENT_VALUES
from tests import excel

REASON = "the [lifelib] extra is not installed"
LIBRARY = Path(pytest.importorskip("lifelib", reason=REASON).__file__).parent / "libraries" / "basiclife"
modelx = pytest.importorskip("modelx", reason=REASON)
pytestmark = pytest.mark.filterwarnings("ignore")


def edit(path, change):
    frame = pd.read_excel(path)
    change(frame)
    frame.to_excel(path, index=False)


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """Each model with its first hundred points."""
    folder = tmp_path_factory.mktemp("models")
    for name in ("BasicTerm_M", "BasicTerm_ME"):
        points = shutil.copytree(LIBRARY / name, folder / name) / "model_point_table.xlsx"
        pd.read_excel(points, nrows=100).to_excel(points, index=False)
    return folder


@pytest.fixture
def model(small, tmp_path):
    return shutil.copytree(small / "BasicTerm_ME", tmp_path / "mine")


def rewrite(model, old, new):
    code = model / "Projection" / "__init__.py"
    assert old in code.read_text()
    code.write_text(code.read_text().replace(old, new))


def assert_agrees(folder):
    ours = actuarial.lifelib(folder)
    with closing(modelx.read_model(folder)) as theirs:
        values, flows = theirs.Projection.result_pv(), theirs.Projection.result_cf()
    np.testing.assert_allclose(ours.points[list(PRESENT_VALUES[:4])], values.iloc[:, :4], rtol=1e-9)
    np.testing.assert_allclose(ours.points["pv_net"], values.iloc[:, 4], rtol=1e-9, atol=1e-6)
    months = slice(1, len(ours.monthly))
    assert not flows[months.stop :].to_numpy().any()
    np.testing.assert_allclose(ours.flows.premiums.amounts, flows["Premiums"][months], rtol=1e-9)
    np.testing.assert_allclose(ours.flows.liabilities.amounts, flows.iloc[months, 1:4].sum(axis=1), rtol=1e-9)
    np.testing.assert_allclose(12 * ours.flows.liabilities.times, flows.index[months])
    return ours


@pytest.mark.parametrize(
    ("name", "net"), [("BasicTerm_M", 14_489_630.534602), ("BasicTerm_ME", 215_146_132.068481)]
)
@pytest.mark.slow
def test_every_point_of_the_published_models_agrees(name, net):
    assert assert_agrees(LIBRARY / name).totals["pv_net"] == pytest.approx(net, rel=1e-10)


@pytest.mark.parametrize("name", ["BasicTerm_M", "BasicTerm_ME"])
@pytest.mark.slow
def test_changed_inputs_agree(small, tmp_path, name):
    folder, random = shutil.copytree(small / name, tmp_path / name), np.random.default_rng(3)

    def points(frame):
        frame["sum_assured"] = random.uniform(1e3, 1e6, len(frame))
        frame["policy_count"] = random.uniform(0, 9, len(frame))
        if name == "BasicTerm_M":
            frame["policy_term"] = random.integers(1, 25, len(frame))
        else:
            frame["duration_mth"] = random.integers(-50, 12 * frame["policy_term"] + 1)

    def mortality(frame):
        frame.iloc[:, 1:] = np.minimum(frame.iloc[:, 1:] * random.uniform(0.5, 9, (len(frame), 6)), 1)
        if name == "BasicTerm_ME":
            frame.drop(frame.index[frame["Age"] > 60], inplace=True)

    edit(folder / "model_point_table.xlsx", points)
    edit(folder / "mort_table.xlsx", mortality)
    edit(
        folder / "disc_rate_ann.xlsx",
        lambda frame: frame.update({"zero_spot": random.uniform(-0.01, 0.06, len(frame))}),
    )
    if name == "BasicTerm_ME":
        edit(
            folder / "premium_table.xlsx",
            lambda frame: frame.update({"premium_rate": frame["premium_rate"] * 1.37}),
        )
    assert bool(assert_agrees(folder).notes) == (name == "BasicTerm_ME")


@pytest.mark.slow
def test_an_edited_formula_is_refused_or_run_by_lifelib(cli, model):
    before = cli("lifelib", model, "--json").json
    rewrite(model, "return 300", "return 0")
    refusal = cli("lifelib", model)
    assert refusal.code == 2
    assert "(expense_acq)" in refusal.err
    assert "--run-model" in refusal.err
    after = cli(
        "lifelib", model, "--run-model", "--json", "--flows", model / "f.csv", "-o", model / "out.xlsx"
    ).json
    assert after["engine"] == "lifelib"
    assert after["pv_claims"] == pytest.approx(before["pv_claims"], rel=1e-9)
    assert after["pv_expenses"] < before["pv_expenses"] - 300
    assert actuarial.read_flows(model / "f.csv").liabilities.times[0] == pytest.approx(1 / 12)


def test_the_first_sheet_is_read_even_if_it_is_hidden(model):
    before = actuarial.lifelib(model).totals
    workbook = openpyxl.load_workbook(model / "disc_rate_ann.xlsx")
    workbook.copy_worksheet(workbook.worksheets[0])["B3"] = 0.09
    workbook.active, workbook.worksheets[0].sheet_state = 1, "hidden"
    workbook.save(model / "disc_rate_ann.xlsx")
    assert actuarial.lifelib(model).totals == pytest.approx(before)


def test_other_points_take_the_place_of_the_models_own(cli, model):
    every = actuarial.lifelib(model).points
    pd.read_excel(model / "model_point_table.xlsx")[:7].to_csv(model / "few.csv", index=False)
    few = cli("lifelib", model, "--points", model / "few.csv", "--json").json
    assert (few["points"], few["pv_net"]) == (7, pytest.approx(every["pv_net"][:7].sum()))


def test_comments_and_saving_again_are_not_edits(model, tmp_path):
    before = actuarial.lifelib(model).totals
    rewrite(model, "return 300", "return (300)  # Checked.")
    with closing(modelx.read_model(model)) as theirs:
        theirs.write(tmp_path / "saved")
    assert actuarial.lifelib(model).totals == before
    assert actuarial.lifelib(tmp_path / "saved").totals == pytest.approx(before)


@pytest.mark.parametrize("change", ["cell", "file", "reference"])
def test_changes_outside_the_formulas_are_noticed(model, tmp_path, change):
    with closing(modelx.read_model(model)) as theirs:
        space = theirs.Projection
        if change == "cell":
            space.inflation_factor[3] = 2.0
        elif change == "file":
            space.new_pandas("mort_table", "heavier.xlsx", space.mort_table * 2, file_type="excel")
        else:
            space.disc_rate_ann = space.disc_rate_ann + 0.01
        theirs.write(tmp_path / "saved")
    with pytest.raises(actuarial.InputError, match="`run_model`"):
        actuarial.lifelib(tmp_path / "saved")


def test_our_engine_needs_no_lifelib_and_running_names_the_extra(cli, model, monkeypatch):
    for name in ("lifelib", "modelx"):
        monkeypatch.setitem(sys.modules, name, None)
    assert cli("lifelib", model).code == 0
    rewrite(model, "return 300", "return 0")
    for options in ([], ["--run-model"]):
        assert "actuarial-alm[lifelib]" in cli("lifelib", model, *options).err


@pytest.mark.parametrize(
    ("column", "cell", "words"),
    [
        ("policy_term", 11, "no rate for age"),
        ("duration_mth", 500, "for ever"),
        ("duration_mth", -1800, "no rate for year"),
    ],
)
def test_points_that_lifelib_cannot_value_are_refused(cli, model, column, cell, words):
    edit(model / "model_point_table.xlsx", lambda frame: frame.update({column: [cell]}))
    assert words in cli("lifelib", model).err


@pytest.mark.slow
def test_a_model_that_loses_a_flow_or_fails_is_refused(cli, model):
    rewrite(model, "- commissions(t)", "- commissions(t) - 1")
    assert "would be lost" in cli("lifelib", model, "--run-model").err
    rewrite(model, "return 300", "return 1 / 0")
    assert "could not run the model" in cli("lifelib", model, "--run-model").err


def test_another_folder_is_refused(cli, tmp_path):
    assert "not a lifelib model" in cli("lifelib", tmp_path).err
    assert cli("lifelib", LIBRARY / "BasicTerm_S").code == 2


@pytest.mark.slow
def test_the_workbook_discounts_the_flows_again(model):
    result = actuarial.lifelib(model)
    for lang in ("en", "es"):
        actuarial.save(result, model / f"{lang}.xlsx", lang=lang)
    (values,) = excel.recalculate(model / "en.xlsx")
    excel.assert_sound(model / "en.xlsx", values)
    assert values["pv_net"] == pytest.approx(result.totals["pv_net"])
    excel.assert_translated(model / "en.xlsx", model / "es.xlsx")
