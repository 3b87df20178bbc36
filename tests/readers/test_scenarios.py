import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from actuarial import InputError
from actuarial.immunization.scenarios import CurveMove
from actuarial.readers.scenarios import read_scenarios


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (-0.01, CurveMove("-0.01", (0,), (-0.01,))),
        ("Up = 2e-2", CurveMove("Up", (0,), (0.02,))),
        ("Tilt=1:-0.01, 30:+.01", CurveMove("Tilt", (1, 30), (-0.01, 0.01))),
    ],
)
def test_typed_scenarios(typed, expected):
    assert read_scenarios(typed) == ([expected], None)


@pytest.mark.parametrize("typed", ["", "1", "0,01", "1%", "100bp", "nan", "5:0.01,1:0", "1:0.01,2", "1e999"])
def test_a_mistyped_scenario_is_refused(typed):
    with pytest.raises(InputError, match="shift|rising order"):
        read_scenarios(typed)


@given(st.text("0123456789.,:=-+e% x", max_size=14))
def test_any_text_gives_scenarios_or_our_own_error(typed):
    with contextlib.suppress(InputError):
        (scenario,), _ = read_scenarios(typed)
        assert max(map(abs, scenario.shifts)) < 0.25


def test_a_spanish_file_in_basis_points(tmp_path):
    path = tmp_path / "escenarios.csv"
    path.write_text("Escenario;Plazo;Variación (pb)\nGiro;10;50\nAlza;1;200\nGIRO;6M;-12,5\n", "cp1252")
    scenarios, source = read_scenarios(path)
    assert scenarios == [CurveMove("Giro", (0.5, 10), (-0.00125, 0.005)), CurveMove("Alza", (1,), (0.02,))]
    assert source.name == "escenarios.csv"


@pytest.mark.parametrize(
    ("rows", "message"), [("1,0.01\n1,0.02", "row 3.*twice"), ("1,30%", "row 2.*too large")]
)
def test_a_bad_row_is_named(tmp_path, rows, message):
    (tmp_path / "moves.csv").write_text(f"term,shift\n{rows}\n")
    with pytest.raises(InputError, match=message):
        read_scenarios(tmp_path / "moves.csv")
