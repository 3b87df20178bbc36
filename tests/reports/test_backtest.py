import datetime as dt
import zipfile

import numpy as np
import pytest

from actuarial import CashFlows, Flows, backtest, save
from tests import excel, histories


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """Each result with its workbook, and that workbook recalculated."""
    folder, gapped = tmp_path_factory.mktemp("backtest"), histories.moving(4)
    flows = Flows(CashFlows([1.0, 2.0], [100.0, 900.0]), CashFlows([0.5], [300.0]))
    results = {
        "simulated": backtest("simulated", years=4, horizons=[1, 3], liabilities=flows, dealing_cost=0.001),
        "flat": backtest(histories.level(0.03, end="2011-12-31"), liabilities=flows),
        "listed": backtest(gapped[gapped["date"] != dt.date(2008, 8, 31)], bonds=histories.odd_bonds()),
    }
    paths = {name: folder / f"{name}.xlsx" for name in results}
    for name, result in results.items():
        save(result, paths[name])
    changed = (paths["simulated"], {"on_target": 0.004, "whisker": 1000})
    *values, edited = excel.recalculate(*paths.values(), changed)
    return dict(zip(results, zip(results.values(), paths.values(), values, strict=True), strict=True)), edited


@pytest.mark.parametrize("name", ["simulated", "flat", "listed"])
@pytest.mark.slow
def test_a_spreadsheet_recalculates_the_program_s_scores(books, name):
    result, path, values = books[0][name]
    excel.assert_sound(path, values)
    assert values["checks"] == "All hold"
    assert values.column("Scores", "Median") == pytest.approx(
        result.summary["median_deviation"].tolist(), abs=1e-12
    )
    assert values.column("Scores", "Rank") == result.summary["rank"].tolist()


@pytest.mark.slow
def test_the_inputs_are_live(books):
    result, edited = books[0]["simulated"][0], books[1]
    hits = (result.windows["deviation"] <= 0.004).sum()
    assert np.dot(edited.column("Scores", "On target"), result.summary["windows"]) == pytest.approx(hits)
    assert edited.column("Scores", "Upper whisker") == pytest.approx(result.summary["max_deviation"].tolist())


@pytest.mark.slow
def test_there_are_box_plots_and_every_chart_is_marked_as_simulated(books):
    with zipfile.ZipFile(books[0]["simulated"][1]) as archive:
        charts = [archive.read(name).decode() for name in archive.namelist() if "charts/chart" in name]
    assert sum("errBars" in chart for chart in charts) == 4
    assert all("(simulated)" in chart for chart in charts)


def test_a_simulated_history_is_marked_within_the_sentence(tmp_path):
    save(backtest("simulated", years=2, horizons=[1, 2]), tmp_path / "book.xlsx")
    sheets = excel.Values(tmp_path / "book.xlsx").sheets
    assert sheets["Windows"]["A2"] == "Each strategy in each window (simulated)"
    assert {"1 year, with maturity bond", "2 years, without maturity bond"} <= set(
        sheets["Box data"].values()
    )


@pytest.mark.parametrize("name", ["simulated", "listed"])
@pytest.mark.slow
def test_spanish_is_complete(books, name, tmp_path):
    result, path, _ = books[0][name]
    save(result, tmp_path / "es.xlsx", lang="es")
    excel.assert_translated(path, tmp_path / "es.xlsx", data=["flows", "bonds", "the DataFrame"])
