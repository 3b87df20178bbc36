"""Bond lists, good and bad."""

import datetime as dt

import pytest

from actuarial.assets.bond import Bond
from actuarial.errors import InputError
from actuarial.readers.bonds import read_bonds, read_nominals
from tests.markets import DATE, SAMPLES, zeros


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "b.csv").write_text(text, encoding="utf-8")
        return read_bonds(tmp_path / "b.csv", date=DATE).bonds

    return read


def test_a_spanish_list_is_read(read):
    text = (
        "ISIN;Cupón (%);Vencimiento;Precio;Frecuencia;Base;Emisor;Tipo de emisor\n"
        "X1;3,5;30/07/2035;101,125;2;Actual/365;Tesoro;Público\n"
        "X2;0;15/01/2030;90;0;;;\n"
    )
    assert read(text) == (
        Bond(
            "X1",
            0.035,
            dt.date(2035, 7, 30),
            101.125,
            frequency=2,
            day_count="ACT/365",
            issuer="Tesoro",
            issuer_type="public",
        ),
        Bond("X2", 0.0, dt.date(2030, 1, 15), 90.0),
    )


def test_every_bad_row_is_named_at_once(read):
    rows = {
        "A,0.03,2025-12-31,100,,": "matured",
        "good,0.03,2031-06-15,100,,": "also in row 2",
        "C,3.5,2030-06-15,100,,": "percent=True",
        "D,0.25,2030-06-15,100,,": "percent=True",
        "E,0.03,2030-06-15,-4,,": "impossible",
        "F,0.03,2030-06-15,0.99,,": "impossible",
        "G,0.03,2030-06-15,990,,": "impossible",
        "H,0.03,2030-06-15,,,": "empty",
        "I,0.03,2030-06-15,100,5,": "coupons a year",
        "J,0.03,2030-06-15,100,0,": "coupons a year",
        "K,0.03,2030-06-15,100,,2026-02-01": "not issued",
        "L,-0.01,2030-06-15,100,,": "not a decimal",
        "M,0,2125-06-15,0,,": "impossible",
    }
    with pytest.raises(InputError) as error:
        read("id,coupon,maturity,price,frequency,issue_date\ngood,0.03,2030-06-15,100,,\n" + "\n".join(rows))
    lines = str(error.value).splitlines()[1:]
    for number, (line, words) in enumerate(zip(lines, rows.values(), strict=True), 3):
        assert f"row {number}" in line
        assert words in line


def test_prices_per_unit_are_refused_even_for_long_zero_coupon_bonds(read):
    with pytest.raises(InputError, match="per 100"):
        read("id,coupon,maturity,price\nA,0,2070-01-01,0.25\n")


def test_bonds_already_read_must_still_be_alive():
    with pytest.raises(InputError, match="matured"):
        read_bonds(zeros([1, 5]), date=dt.date(2027, 1, 1))


def test_purchases_of_one_bond_add_up(tmp_path):
    (tmp_path / "h.csv").write_text("id,nominal\nZ5,100\nZ5,250\n")
    assert read_nominals(tmp_path / "h.csv", zeros([1, 5]))[0].tolist() == [0, 350]


def test_the_samples_are_what_their_script_makes():
    from workbooks.make_market import make_bonds, make_curve

    assert list(read_bonds(SAMPLES / "bonds.csv", date=DATE).bonds) == make_bonds(make_curve())
