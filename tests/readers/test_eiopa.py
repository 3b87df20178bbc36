import pytest
import xlsxwriter
from pytest import approx

import actuarial
from actuarial import InputError, read_curve

RATES = {"Euro": [0.01, 0.02, 0.03], "Spain": [-0.004, 0.0, 0.005]}


def workbook(folder, changes=()):
    """Made-up rates in EIOPA's layout, with a volatility adjustment of 20 basis points."""
    path = folder / "rfr.xlsx"
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Main_Menu")
        for name, adjustment in (("RFR_spot_no_VA", 0), ("RFR_spot_with_VA", 0.002)):
            sheet = book.add_worksheet(name)
            sheet.write_row("C2", list(RATES))
            sheet.write_row("C3", ["EUR_30_6_2031_SWP", "ES_30_6_2031_SWP"])
            sheet.write_row("B5", ["LLP", 20, 20])
            sheet.write_column("B11", [1, 2, 3])
            for column, rates in zip("CD", RATES.values(), strict=True):
                sheet.write_column(f"{column}11", [rate + adjustment for rate in rates])
            for cell, value in dict(changes).items():
                sheet.write(cell, value, book.add_format())
    return path


@pytest.mark.parametrize(
    ("selector", "country", "adjustment"),
    [("Spain", "Spain", 0), ("es", "Spain", 0), ("SPAIN + va", "Spain", 0.002), ("EUR+VA", "Euro", 0.002)],
)
def test_a_country_is_chosen_by_name_or_code(tmp_path, selector, country, adjustment):
    curve = read_curve(f"{workbook(tmp_path)}#{selector}")
    assert curve.rates - adjustment == approx(RATES[country])
    assert curve.name == f"EIOPA {country} 2031-06-30" + " +VA" * bool(adjustment)


def test_flags_choose_the_same_curve(tmp_path, cli):
    points = cli("curve", workbook(tmp_path), "--country", "Spain", "--va", "--json").json["points"]
    assert [point["rate"] for point in points] == approx([-0.002, 0.002, 0.007])


@pytest.mark.parametrize(
    ("selector", "changes", "message"),
    [
        ("", {}, "each of: Euro, Spain.*#Euro"),
        ("#Spian", {}, "Did you mean 'Spain'"),
        ("#Spain", {"D12": None}, "cell D12.*an empty cell"),
        ("#Spain", {"D13": "n/a"}, "cell D13.*'n/a' is not a rate"),
        ("#Spain", {"D13": 2.5}, "cell D13.*'2.5' is not a rate"),
        ("#Spain", {"B12": 5}, "cell B12.*year 2"),
        ("#Spain", {"C3": None, "D3": None}, "rows 2 and 3"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, selector, changes, message):
    with pytest.raises(InputError, match=message):
        read_curve(f"{workbook(tmp_path, changes)}{selector}")


def test_the_published_workbook(outside):
    path = outside / "market" / "EIOPA_RFR_20250331_Term_Structures.xlsx"
    basic, adjusted = read_curve(f"{path}#Euro"), read_curve(f"{path}#Spain+VA")
    assert basic.spot([1, 20, 150]) == approx([0.02144, 0.02672, 0.03153])
    spread = adjusted.rates[0] - basic.rates[0]
    rebuilt = actuarial.curve(basic, extrapolate="smith-wilson", ufr=0.033, last_liquid=20, spread=spread)
    assert spread > 0
    assert rebuilt.curve.rates == approx(adjusted.rates, abs=1e-4)
