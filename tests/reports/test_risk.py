import numpy as np
import pandas as pd
import pytest
from pytest import approx

import actuarial
from actuarial import CashFlows, Flows, SpotCurve
from tests import excel, published

OPTIONS = {"scenarios": ["+1+1=0.01"], "after": [(5, "es-2009")], "date": "2004-01-01"}


def random_flows(seed):
    rng = np.random.default_rng(seed)

    def stream(least):
        count = rng.integers(least, 9)
        times = rng.integers(1, 360, count) / 12 if seed % 2 else rng.uniform(0.01, 30, count)
        return CashFlows(times, rng.uniform(1, 10, count) * 10.0 ** rng.integers(2, 9))

    return Flows(stream(1), stream(0) * (seed % 3 == 0), stream(0))


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """Each workbook's result, path and recalculated values."""
    folder, review = tmp_path_factory.mktemp("risk"), published.portfolio("max_duration")
    results = {
        "review": actuarial.risk(review, curve="es-2004", segments=range(3, 30, 2), **OPTIONS),
        "alone": actuarial.risk(pd.DataFrame({"time": [7.3], "liabilities": [100]}), curve=-0.01),
        "ratio": actuarial.risk("sample:backed-flows", curve="sample:curve", protect="ratio", floor=0.9),
        "amount": actuarial.risk(
            random_flows(6),
            curve=actuarial.FlatCurve(0).shifted(lambda t: t / 900),
            protect="amount",
            horizon=4,
            floor_rate=0.01,
        ),
    }
    paths = {name: folder / f"{name}.xlsx" for name in results}
    for name, result in results.items():
        actuarial.save(result, paths[name])
    actuarial.save(results["review"], folder / "es.xlsx", lang="es")
    stored = excel.Values(paths["review"])
    changes = {"shift": 0.005, "shock": 0.02, stored.addresses("Flows", "Assets")[0]: 9e6}
    changes[stored.addresses("Curve", "Spot rate")[9]] = 0.01
    *values, changed = excel.recalculate(*paths.values(), (paths["review"], changes))
    return dict(
        zip(results, zip(results.values(), paths.values(), values, strict=True), strict=True)
    ), changed


@pytest.mark.parametrize("name", ["review", "alone", "ratio", "amount"])
@pytest.mark.slow
def test_libreoffice_agrees_with_the_stored_values_and_the_engine(books, name):
    result, path, values = books[0][name]
    excel.assert_sound(path, values)
    assert values["checks"] == "All hold"
    assert values["duration_liabilities"] == approx(result.measures["liabilities"]["duration"])
    if result.dynamic:
        assert values["ria"] == approx(result.ria)
        for heading, field in (("RIA", "ria"), ("Duration gap", "duration_gap")):
            ours = np.array(values.column("Dynamic", heading), dtype=float)
            assert ours == approx(
                [getattr(point, field) for point in result.dynamic.path], abs=1e-8, nan_ok=True
            )


@pytest.mark.slow
def test_the_workbook_gives_the_published_ria(books):
    values = books[0]["review"][2]
    table = pd.read_csv(published.FOLDER / "review-ria-by-segment.csv")
    assert values["ria"] == approx(2.457394, abs=1e-6)
    assert values.column("RIA by segment", "RIA") == approx(table["ria"].tolist(), abs=1e-5)
    assert values["changed"] == "No"


@pytest.mark.slow
def test_changed_inputs_give_what_a_new_run_gives(books):
    flows, curve, changed = published.portfolio("max_duration"), published.curve("es-2004"), books[1]
    amounts, rates = flows.assets.amounts.copy(), curve.rates.copy()
    amounts[0], rates[9] = 9e6, 0.01
    flows = Flows(flows.liabilities, assets=CashFlows(flows.assets.times, amounts))
    rerun = actuarial.risk(flows, curve=SpotCurve(curve.terms, rates + 0.005), shock=0.02)
    assert changed["ria"] == approx(rerun.ria)
    expected = rerun.measures["assets"].drop("yield").tolist()
    assert changed.column("Results", "Assets and premiums", 1) == approx(expected)
    assert changed.column("Scenarios", "Surplus")[:6] == approx(rerun.scenarios["surplus"].tolist())
    assert (changed["checks"], changed["changed"], changed.errors) == ("All hold", "Yes", [])


@pytest.mark.slow
def test_every_label_is_translated(books):
    path = books[0]["review"][1]
    excel.assert_translated(path, path.with_name("es.xlsx"))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.sweep
def test_formulas_match_the_engine_on_any_flows(tmp_path, seed):
    curve = SpotCurve([0.5, 7, 30], np.random.default_rng(seed).uniform(-0.02, 0.08, 3))
    result = actuarial.risk(
        random_flows(seed), curve=curve, protect=[None, "ratio", "amount", None][seed % 4]
    )
    actuarial.save(result, tmp_path / "risk.xlsx")
    assert excel.Values(tmp_path / "risk.xlsx")["pv_liabilities"] == approx(
        result.measures["liabilities"]["pv"]
    )
