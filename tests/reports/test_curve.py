import pandas as pd
import pytest
from pytest import approx

import actuarial
from tests import excel

PAR = pd.DataFrame({"term": [0.5, 1, 2, 5, 10, 20], "rate": [-0.006, -0.005, -0.003, 0.001, 0.007, 0.011]})
WILSON = {"extrapolate": "smith-wilson", "ufr": 0.033, "to": 70}
RECIPES = {
    "view": {"source": "es-2004", "shift": "1:-0.01,29:0.01", "extrapolate": "flat-forward", "to": 40},
    "fit": {"source": "es-2004", "fit": "nelson-siegel"},
    "bonds": {"bonds": "sample:bonds", "date": "2025-12-31", "issuer": "Sample Treasury"},
    "wilson": {"par": PAR, "frequency": 2, **WILSON},
    "adjusted": {"par": PAR, "spread": 0.002, **WILSON},
    "both": {"par": PAR, "fit": "svensson", "fit_compounding": "continuous", **WILSON},
    "carried": {"source": "es-2009", "fit": "svensson", "extrapolate": "flat-forward", "to": 40},
}


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("curve")
    results = {name: actuarial.curve(**options) for name, options in RECIPES.items()}
    for name, result in results.items():
        actuarial.save(result, folder / f"{name}.xlsx")
    jobs = {name: folder / f"{name}.xlsx" for name in results}
    jobs["higher"] = (jobs["fit"], {"spread": 0.001, "beta_0": results["fit"].parameters["beta0"] + 0.01})
    return folder, results, dict(zip(jobs, excel.recalculate(*jobs.values()), strict=True))


@pytest.mark.parametrize("name", RECIPES)
@pytest.mark.slow
def test_libreoffice_rebuilds_the_curve(books, name):
    folder, results, values = books
    excel.assert_sound(folder / f"{name}.xlsx", values[name])
    assert values[name]["checks"] == "All hold"
    for heading, column in (
        ("Spot rate", "rate"),
        ("Forward rate", "forward"),
        ("Discount factor", "discount"),
    ):
        assert values[name].column("Results", heading) == approx(
            results[name].points[column].tolist(), abs=1e-9
        )


@pytest.mark.slow
def test_the_spread_and_the_fitted_level_are_live(books):
    _, results, values = books
    assert values["higher"].column("Results", "Spot rate") == approx(results["fit"].curve.rates + 0.011)
    assert values["higher"]["rmse"] == approx((0.01**2 + results["fit"].rmse ** 2) ** 0.5, rel=0.01)


@pytest.mark.parametrize("name", ["view", "adjusted", "both"])
@pytest.mark.slow
def test_every_label_is_translated(books, name):
    folder, results, _ = books
    actuarial.save(results[name], folder / "es.xlsx", lang="es")
    excel.assert_translated(
        folder / f"{name}.xlsx", folder / "es.xlsx", data=["curve-es-2004.csv", "the DataFrame"]
    )
