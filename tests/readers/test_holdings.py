"""Reading a holdings file."""

import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

import actuarial
from actuarial.errors import InputError
from actuarial.readers.holdings import read_holdings

DATE = dt.date(2025, 12, 31)
BOND = {
    "id": "B1",
    "nominal": "1000",
    "purchase_price": "98.5",
    "purchase_date": "2024-03-15",
    "coupon": "0.03",
    "maturity": "2030-06-15",
}


def write(folder, *rows):
    names = list(dict.fromkeys(name for row in rows for name in row))
    lines = [",".join(names), *(",".join(row.get(name, "") for name in names) for row in rows)]
    (folder / "holdings.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder / "holdings.csv"


def read(folder, *rows):
    return read_holdings(write(folder, *rows), date=DATE).items


def test_a_spanish_file(tmp_path):
    path = tmp_path / "cartera.csv"
    path.write_text(
        "ISIN;Tipo de activo;Nominal;Precio de compra;Fecha de compra;Cupón;Vencimiento;"
        "S&P;Moody's;Tipo de emisor;Vinculado\n"
        "0012;Renta fija;1.000,00 €;98,5;15/03/2024;3 %;15/06/2030;AA-;A1;Público;Sí\n"
        "Caja;Tesorería;250,50;;31/12/2025;;;;;;\n",
        encoding="cp1252",
    )
    bond, cash = read_holdings(path, date=DATE).items
    assert (bond.id, bond.nominal, bond.purchase_price, bond.bond.coupon) == ("0012", 1000, 98.5, 0.03)
    assert (bond.groups, bond.issuer_type, bond.related) == ((1, 2), "public", True)
    assert (cash.kind, cash.nominal, cash.bond) == ("cash", 250.5, None)


def test_a_blank_rating_is_unknown_unless_others_are_rated(tmp_path):
    assert read(tmp_path, BOND)[0].rating == ""
    assert read(tmp_path, BOND, {**BOND, "id": "B2", "rating": "A"})[0].rating == "NR"


def test_one_bond_may_be_bought_twice_but_a_row_may_not_repeat(tmp_path):
    assert len(read(tmp_path, BOND, {**BOND, "purchase_date": "2025-01-20"})) == 2
    with pytest.raises(InputError, match="repeats row 2"):
        read(tmp_path, BOND, BOND)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"nominal": "0"}, "nothing is held"),
        ({"purchase_price": ""}, "price paid"),
        ({"purchase_price": "0.985"}, "per 100"),
        ({"price": "0.99"}, "per 100"),
        ({"purchase_date": "2026-01-01"}, "after the valuation"),
        ({"issue_date": "2024-06-15"}, "before the issue"),
        ({"maturity": "2025-12-31"}, "matured"),
        ({"coupon": ""}, "needs its coupon"),
        ({"rating": "good"}, "not a rating"),
        ({"purchase_rating": "A"}, "today's rating"),
        ({"kind": "swaption"}, "Choose from: bond"),
        ({"kind": "cash"}, "no coupon or maturity"),
        ({"kind": "equity", "coupon": "", "maturity": ""}, "market value"),
        ({"issuer_type": "royal"}, "private, public, spain"),
        ({"related": "perhaps"}, "yes, no"),
    ],
)
def test_a_bad_row_is_named_with_its_cure(tmp_path, change, message):
    with pytest.raises(InputError, match=rf"holdings.csv.*row 2.*{message}"):
        read(tmp_path, {**BOND, **change})


CELLS = [
    "",
    "0",
    "-1",
    "1e300",
    "nan",
    "x",
    "cash",
    "equity",
    "fund",
    "AA",
    "yes",
    "0.02",
    "99",
    "2024-05-05",
    "0001-01-01",
]
NAMES = [*BOND, "kind", "price", "rating", "call_date", "frequency", "assumed_return", "redemption_days"]


@given(st.dictionaries(st.sampled_from(NAMES), st.sampled_from(CELLS), max_size=3))
def test_any_cell_gives_a_verdict_or_our_own_error(tmp_path_factory, change):
    path = write(tmp_path_factory.mktemp("fuzz"), {**BOND, **change})
    flows = actuarial.Flows(actuarial.CashFlows([4.0], [900.0]), date=DATE)
    try:
        result = actuarial.comply(flows, curve=0.03, reinvest=0.01, holdings=path)
    except InputError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert result.cash_flow_matching.passed in (True, False)


def test_a_column_that_is_not_read_is_named(tmp_path):
    """A call date under an unknown heading would otherwise let the whole bond count."""
    path = tmp_path / "held.csv"
    path.write_text(
        "id,nominal,purchase_date,purchase_price,coupon,maturity,cost,callable_from\n"
        "B,100,2025-12-31,100,0.03,2030-12-31,100,2027-12-31\n"
    )
    (note,) = read_holdings(path, date=DATE).source.notes
    assert "callable_from" in note and "cost" not in note
