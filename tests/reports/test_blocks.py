"""The shared blocks of the workbooks, against figures worked out by hand."""

import pytest
from pytest import approx

from actuarial.core.checks import Check
from actuarial.rates.curve import FlatCurve, SpotCurve
from actuarial.reports.blocks.checks import CheckFormulas, check_columns
from actuarial.reports.blocks.curve import add_curve, spot_rates
from actuarial.reports.blocks.discounted_flows import add_values
from actuarial.reports.toolkit import Book, Column
from actuarial.reports.toolkit.writer import render
from actuarial.text import Text
from tests import excel

TIMES = [0.0, 0.5, 2.0, 4.0]


def stored(book, folder):
    (folder / "book.xlsx").write_bytes(render(book))
    return excel.Values(folder / "book.xlsx")


@pytest.mark.parametrize(
    ("curve", "discounts"),
    [
        (FlatCurve(0.02), [1.02**-t for t in TIMES]),
        (FlatCurve(0).shifted(lambda t: t / 100), [(1 + t / 100) ** -t for t in TIMES]),
        (
            SpotCurve([1, 3], [0.01, 0.03], "flat-forward"),
            [1, 1.01**-0.5, (1.01 * 1.03**3) ** -0.5, 1.03**-3 * (1.01 / 1.03**3) ** 0.5],
        ),
    ],
)
def test_a_curve_discounts_at_time_zero_between_its_terms_and_beyond_them(tmp_path, curve, discounts):
    book = Book()
    add_curve(book.sheet("Curve"), "curve", *spot_rates(curve, TIMES))
    book.sheet("Flows").table("flows", [Column("t", "Time", TIMES)])
    add_values(book, [], rows=len(TIMES))
    values, v = stored(book, tmp_path), discounts[2]
    assert values.column("Values", "Discount factor") == approx(discounts)
    assert values.column("Values", "Duration weight")[2] == approx(2 * v**1.5)
    assert values.column("Values", "Convexity weight")[2] == approx(6 * v**2)


@pytest.mark.parametrize(
    ("figure", "verdict"), [("1.95", "passed"), ("2.05", "passed"), ("2.2", "FAILED"), ('""', "FAILED")]
)
def test_a_check_passes_within_its_allowance_and_never_without_a_figure(tmp_path, figure, verdict):
    book = Book()
    check = Check("ria", Text("RIA"), maximum=2.0, allowance=0.1, passed=verdict == "passed")
    book.results.table("tests", check_columns(book, [check], {"ria": CheckFormulas(figure)}))
    assert stored(book, tmp_path).column("Results", "Verdict") == [verdict]
