"""The financial technical basis: recalculated, with changed inputs too, and in both languages."""

import datetime as dt
from dataclasses import replace

import pytest

import actuarial
from actuarial.rates.curve import FlatCurve, SpotCurve
from actuarial.regulation.holdings import Holdings
from tests import excel, published
from tests.regulation.cases import DATE, bond, equity, flows, leg, undated

PAYMENTS = {0.2: 35, 1: 150, 2.5: 140, 4: 1100, 7: 170, 9: 900, 12: 420, 13: 310}
CASE = replace(
    flows(PAYMENTS, premiums={0.5: 60, 1.5: 55}, date=DATE),
    causes={"death": leg(PAYMENTS) * 0.9, "expenses": leg(PAYMENTS) * 0.1},
)
HELD = (
    bond("B1", 1300, 4, 0.04, 98, rating="AA/A"),
    bond("B2", 1500, 9, 0.05, 104, rating="BB", purchase_rating="A", bought=dt.date(2023, 5, 17)),
    replace(bond("B3", 400, 13, 0.03, 90, call=6), price=95),
    bond("B4", 90, 14, 0.0, 70),
    undated("cash", 40, "C1"),
)
OTHERS = (
    bond("B5", rating="BB"),
    equity(200, name="E1", price=120, bought=dt.date(2024, 3, 1)),
    equity(50, name="E2", price=100, assumed_return=0.02),
)
FULL = {
    "flows": CASE,
    "curve": SpotCurve([1, 5, 10], [0.02, 0.028, 0.031], "flat-forward", name="c1"),
    "holdings": Holdings(HELD + OTHERS),
    "reinvest": 0.02,
    "general_rate": 0.015,
    "start_rate": 0.025,
    "surrender_value": 2000.0,
    "premium_rate": 0.05,
    "start": "2024-06-30",
    "start_reserve": 900.0,
    "deduct_final_balance": True,
}
FIXED = {
    **FULL,
    "holdings": Holdings(HELD),
    "start": None,
    "start_reserve": None,
    "deduct_final_balance": False,
}
CASES = {
    "full": FULL,
    "fixed": FIXED,
    "review's portfolio": {"flows": published.portfolio("max_duration"), "curve": published.curve("es-2004")},
    "1998": {
        **FIXED,
        "rules": "1998",
        "curve": 0.03,
        "general_rate": None,
        "start_rate": None,
        "bond_rates": [0.04, 0.05, 0.06],
    },
    "2013": {
        **FIXED,
        "rules": "review-2013",
        "min_surplus": 0.01,
        "interpret": {"undated-assets": "literal"},
        "curve": FlatCurve(0.03).shifted(lambda t: t / 1000),
    },
    "other readings": {
        **FULL,
        "deduct_final_balance": False,
        "leave_out": ["B4"],
        "mid_month": True,
        "reinvest": FULL["curve"],
        "general_rate": FULL["curve"],
        "start_rate": None,
        "with_profit": True,
        "interpret": {
            "premiums": "netted",
            "overdraft": "dearer",
            "day-count": "act/365",
            "shape": "step",
            "difference": "signed",
            "years-affected": "half",
            "unmoved-liabilities": "strict",
            "duration-rate": "payments",
            "equity-backs": "pro-rata",
        },
    },
    "run-in": {
        "flows": flows({0.5: 900, 2.5: 1500}, date=DATE),
        "curve": 0.03,
        "holdings": Holdings((HELD[0], equity(300, bought=dt.date(2010, 1, 1), price=150))),
        "test": "duration",
    },
    "start rate, no holdings": {
        "flows": flows({3: 100}, {4: 110}),
        "curve": 0.03,
        "general_rate": 0.01,
        "start_rate": 0.02,
    },
    "nothing eligible": {**FIXED, "holdings": Holdings(OTHERS[:1]), "flows": flows({0.5: 10}, date=DATE)},
}
CHANGES = {"reinvest_rate": 0.035, "general_rate": 0.01, "surrender_value": 9000.0}


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """Each case's workbook and its recalculation; and one with changed inputs, beside the program's answer."""
    folder = tmp_path_factory.mktemp("basis")
    paths = {name: folder / f"{place}.xlsx" for place, name in enumerate(CASES)}
    for name, options in CASES.items():
        actuarial.save(actuarial.comply(**options), paths[name])
    paths["Spanish"] = folder / "es.xlsx"
    actuarial.save(actuarial.comply(**FULL), paths["Spanish"], lang="es")
    written = excel.Values(paths["fixed"])
    changes = {
        **CHANGES,
        written.addresses("Holdings", "Nominal")[0]: 700,
        written.addresses("Curve", "Spot rate")[1]: 0.04,
    }
    *recalculated, changed = excel.recalculate(*paths.values(), (paths["fixed"], changes))
    return paths, dict(zip(paths, recalculated, strict=True)), changed


@pytest.mark.parametrize("name", [*CASES, "Spanish"])
@pytest.mark.slow
def test_libreoffice_finds_the_stored_values(books, name):
    paths, recalculated, _ = books
    excel.assert_sound(paths[name], recalculated[name])
    assert recalculated[name]["checks"] in ("All hold", "Todas correctas")


@pytest.mark.slow
def test_changed_inputs_give_the_programs_answers(books):
    _, recalculated, changed = books
    again = actuarial.comply(
        **{
            **FIXED,
            "reinvest": 0.035,
            "general_rate": 0.01,
            "surrender_value": 9000.0,
            "curve": replace(FULL["curve"], rates=[0.02, 0.04, 0.031]),
            "holdings": Holdings((replace(HELD[0], nominal=700), *HELD[1:])),
        }
    )
    assert (recalculated["fixed"]["cash_flow_matching"], changed["cash_flow_matching"]) == (
        "passed",
        "FAILED",
    )
    assert changed["ria_surplus_ratio"] == pytest.approx(again.ria_surplus_ratio)
    assert changed.column("Key-term test", "a / l") == pytest.approx(
        [None if ratio != ratio else ratio for ratio in again.duration_matching.trials["ratio"]]
    )
    for place, (method, name) in enumerate((("cash-flow", "cash_flow"), ("duration", "duration"))):
        proof = again.proofs[method]
        assert changed[f"{name}_rate"] == pytest.approx(proof.reserving.rate, abs=1e-10)
        assert changed[f"{name}_breach_cost"] == pytest.approx(proof.reserving.breach_cost)
        margins = [
            verdict.margin for verdict in (*proof.matching.verdicts, *proof.conditions, again.surrender)
        ]
        assert changed.column("Results", "Margin", place) == pytest.approx(margins)
    assert changed.column("Start-year rate", "Margin") == pytest.approx(
        [test.margin for test in again.general.verdicts]
    )
    assert 0 < again.general.start_rate_years == pytest.approx(changed["start_rate_years"])
    assert changed.column("Results", "Verdict")[-1] == "FAILED" and changed["checks"] == "All hold"


@pytest.mark.slow
def test_it_states_its_texts_its_readings_and_the_quarterly_record(books):
    book = books[1]["other readings"]
    said = " ".join(str(value) for sheet in ("About", "Definitions") for value in book.sheets[sheet].values())
    assert "April 2026" in said and "netted off the payments" in said and "for a rise and for a fall" in said
    row, column = book.find("Quarterly record", "Record by")
    deadlines = [book.sheets["Quarterly record"][f"{chr(64 + column + step)}{row + 1}"] for step in (0, 1)]
    assert [dt.date(1899, 12, 30) + dt.timedelta(days) for days in deadlines] == [
        dt.date(2026, 3, 31),
        dt.date(2026, 6, 30),
    ]
    assert sorted(set(book.column("Sensitivities", "Change in the rate"))) == [
        -0.01,
        -0.001,
        -0.0001,
        0.0001,
        0.001,
        0.01,
    ]
    assert book.find("Measures", "Death")


@pytest.mark.slow
def test_the_quarterly_record_holds_the_conditions_too(books):
    assert books[1]["full"].column("Quarterly record", "All conditions") == ["FAILED"]


@pytest.mark.slow
def test_a_test_with_no_inputs_is_not_assessed(books):
    assert books[1]["review's portfolio"]["cash_flow_matching"] == "not assessed"


@pytest.mark.parametrize("name", CASES)
@pytest.mark.slow
def test_every_label_has_its_spanish(books, name, tmp_path):
    actuarial.save(actuarial.comply(**CASES[name]), tmp_path / "es.xlsx", lang="es")
    excel.assert_translated(books[0][name], tmp_path / "es.xlsx", data=["equity", "art.", "Art."])
