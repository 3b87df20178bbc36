"""The workbook of `immunize`, recalculated by LibreOffice."""

import numpy as np
import pytest

import actuarial
from actuarial.assets.bond import BondList
from actuarial.immunization import measures
from tests import excel
from tests.markets import CURVE, DATE, payments, priced, zeros

FLOWS = payments({time: 1000 + 50 * time for time in np.arange(1, 25) / 2}, {0.75: 300, 1.75: 300})
BONDS = BondList(
    tuple(
        priced(f"=B{n}", 0.01 * (n % 4), term, spread=n % 3 / 1000, frequency=1 + n % 2, issuer=f"I{n % 2}")
        for n, term in enumerate((0.25, 1, 2.25, 4, 6.5, 9, 14))
    )
)
CASES = {
    "horizon": {"strategy": "horizon", "horizon": 3, "reinvest": 0.01, "max_share": {"issuer": 0.8}},
    "amount": {
        "strategy": "key-rate",
        "key_terms": (2, 8),
        "surplus": 900,
        "protect": "amount",
        "reinvest": CURVE,
    },
    "trades": {
        "strategy": "cash-flow",
        "holdings": {"=B6": 5000},
        "dealing_cost": 0.002,
        "budget": 1e5,
        "lot": 100,
    },
    "nearest": {"strategy": "duration", "max_ria": 0.01},
    "law": {"strategy": "cash-flow", "rules": "2007", "reinvest": 0.01},
    "unpaid": {"strategy": "cash-flow", "flows": payments({0.5: 100}), "bonds": zeros([1])},
    "empty": {"strategy": "duration", "flows": payments({5: 100}, {1: 200}), "bonds": zeros([1, 9])},
}


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """For each case, its result, its workbook and the recalculated values; and one with a nominal changed."""
    folder = tmp_path_factory.mktemp("immunize")
    results = {
        name: actuarial.immunize(**{"flows": FLOWS, "bonds": BONDS, "curve": CURVE, **options})
        for name, options in CASES.items()
    }
    paths = {name: folder / f"{name}.xlsx" for name in results}
    for name, result in results.items():
        actuarial.save(result, paths[name])
    cell = excel.Values(paths["horizon"]).addresses("Holdings", "Nominal")[0]
    *values, changed = excel.recalculate(*paths.values(), (paths["horizon"], {cell: 0.0, "reinvest": 0.03}))
    return {
        name: (results[name], paths[name], found) for name, found in zip(results, values, strict=True)
    }, changed


@pytest.mark.parametrize("case", CASES)
@pytest.mark.slow
def test_the_formulas_give_the_engines_figures(books, case):
    result, path, values = books[0][case]
    excel.assert_sound(path, values)
    for name in ("cost", "outlay", "pv_assets", "pv_liabilities", "ria"):
        shown = np.nan if values[name] is None else values[name]
        assert shown == pytest.approx(result.figures[name], rel=1e-8, nan_ok=True)
    cash = dict(
        zip(np.round(values.column("Flows", "Time"), 6), values.column("Flows", "Cash balance"), strict=True)
    )
    shown = [cash[time] for time in result.balances["time"].round(6)]
    assert shown == pytest.approx(result.balances["cash"].tolist(), abs=1e-6)
    assert ("NEAREST" in str(values.sheets["Results"].values())) == (not result.feasible)


@pytest.mark.slow
def test_changing_a_nominal_updates_flows_durations_and_balances(books):
    result, changed = books[0]["horizon"][0], books[1]
    first = result.holdings.iloc[0]
    sold = next(bond for bond in BONDS.bonds if bond.id == first["id"]).flows(DATE) * (first["nominal"] / 100)
    receipts = result.flows.receipts - sold
    net = receipts - FLOWS.liabilities
    assert not changed.errors
    assert changed["cost"] == pytest.approx(result.cost - first["cost"])
    assert changed["ria"] == pytest.approx(measures.ria(receipts, FLOWS.liabilities, CURVE, "ratio"))
    assert changed.column("Results", "Duration")[3] == pytest.approx(receipts.duration(CURVE))
    assert changed["surplus_after_0"] == pytest.approx(net.present_value(CURVE.shifted(0.01)))
    assert changed.column("Flows", "Cash balance")[-1] == pytest.approx(
        net.amounts @ 1.03 ** (14 - net.times)
    )
    assert {"NOT MET", "not rechecked"} <= set(changed.column("Conditions", "Verdict"))


@pytest.mark.parametrize("case", ["horizon", "nearest", "law"])
@pytest.mark.slow
def test_every_label_is_translated(books, tmp_path, case):
    result, english, _ = books[0][case]
    actuarial.save(result, tmp_path / "es.xlsx", lang="es")
    excel.assert_translated(english, tmp_path / "es.xlsx", data=["curve", "art."])
