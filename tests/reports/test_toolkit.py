"""The toolkit's stored values are LibreOffice's, and it refuses what would be wrong."""

import datetime as dt
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from actuarial.errors import InputError
from actuarial.reports.toolkit import DATE, GENERAL, PERCENT, Book, Column, Plot, WorkbookError
from actuarial.reports.toolkit.functions import FUNCTIONS
from actuarial.reports.toolkit.syntax import tokens
from actuarial.reports.toolkit.writer import render
from actuarial.results import Source
from actuarial.text import Text
from tests import excel

X, NAMES, MIXED = "[d.x:]", "[d.name:]", "[d.mixed:]"
FORMULAS = [
    *("-2^2", "2^3^2", "2^-1", "1-2-3", "8/4/2", "-half*-2+1", '1&"a"&half', "1+2=3", '"a"="A"', '5<""'),
    *("ABS(-half)", "EXP(half)", "LN(half)", "SQRT(half)", "INT(-half)", "MOD(-7,3)", "MONTH(day)"),
    *("ROUND(2.675,2)", "ROUND(-half,0)", "ROUND(1250,-2)", "N([d.name@0])", "ISBLANK([d.mixed@2])"),
    *("ISNUMBER(1/0)", 'IFERROR(LN(0),"none")', "IF(half>1,1/0,2)", "[d.mixed@2]"),
    *("AND(half>0,TRUE)", "OR(half>1,FALSE)", '[d.mixed@2]=""', "[d.mixed@2]=0", "MAX([d.name@0],-3)"),
    *(f"{name}({MIXED})" for name in ("SUM", "SUMSQ", "MIN", "MAX", "COUNT", "COUNTA", "ROWS")),
    *(f"{name}({X},3)" for name in ("QUARTILE", "SMALL", "LARGE", "INDEX")),
    *(f"MEDIAN({X})", f"IRR({X})", f"NPV(half,{X})", f"MATCH(45,{X},1)", f"SUMPRODUCT({X},{MIXED})"),
    *(f'MATCH("B",{NAMES},0)', "INDEX([d.x~mixed:],4,2)", f'SUMIF({NAMES},"a",{X})', f'SUMIF({X},">"&half)'),
    *(f'SUMIFS({X},{NAMES},"<>a",{X},"<=50")', f"COUNTIF({X},30)", f'COUNTIFS({X},">0",{MIXED},">=0")'),
    *(f'SUMPRODUCT(--({NAMES}="a"),{X})', f"SUMPRODUCT(ABS({X})*({X}>0)*(1+half)^-{X})"),
    *(f"SUMPRODUCT(ISNUMBER({MIXED})*{X})", "SUM([d.x~mixed@0])"),
]


def data(book):
    book.inputs.input("half", "half", 0.5)
    book.inputs.input("day", "day", dt.date(2024, 1, 31))
    columns = [
        Column("x", "x", [-100, 30, 40, 50, 60]),
        Column("mixed", "mixed", [2, "text", None, 7, np.nan]),
        Column("name", "name", list("ababc")),
    ]
    book.sheet("My data").table("d", columns)
    return book


def written(book, tmp_path, name="book"):
    (path := tmp_path / f"{name}.xlsx").write_bytes(render(book))
    return path


@pytest.mark.slow
def test_every_function_and_reference_gives_what_libreoffice_does(tmp_path):
    used = {token.text[:-1] for formula in FORMULAS for token in tokens(formula) if token.kind == "call"}
    assert used == FUNCTIONS
    book = data(Book())
    for formula in FORMULAS:
        book.results.formula(None, formula, formula, GENERAL)
    references = (
        "SUM([d.x:..0])",
        "SUM([d.x:1..])",
        "SUM([d.x:-1..0])",
        "[d.x+1]",
        "[d.x@-1]",
        "SUM([c0~c1])",
    )
    book.sheet("Rows").table("r", [Column(f"c{n}", f"c{n}", f) for n, f in enumerate(references)], rows=5)
    path = written(book, tmp_path)
    as_written, changed = excel.recalculate(path, (path, {"My data!A5": 0}))
    excel.assert_sound(path, as_written)
    assert changed.column("Rows", "c0") == [0, 30, 70, 120, 180]
    assert changed.column("Rows", "c1") == [180, 150, 110, 60, 0]
    assert changed.column("Rows", "c2") == [0, 30, 70, 90, 110]


def test_a_recursion_may_be_as_long_as_a_sheet():
    book, rows = Book(), 5000
    back = Column("back", "back", "[forth]+[back+1]", expect=np.arange(1, rows + 1)[::-1].cumsum()[::-1])
    book.results.table("t", [back, Column("forth", "forth", "[forth-1]+1", first="1")], rows=rows)
    assert render(book)


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("OFFSET(half,1,1)", "OFFSET is not among"),
        ('INDIRECT("A1")', "INDIRECT is not among"),
        (f"XLOOKUP(1,{X},{X})", "XLOOKUP is not among"),
        ("1/(half-half)", "division by zero"),
        ("[d.name@0]+1", "#VALUE!"),
        (f"MATCH(1,{X},0)", "#N/A"),
        (f"INDEX({X},0)", "#REF!"),
        (f"MAX({X}*2)", "a range where"),
        (f"SUMPRODUCT(IF({X}>0,1,0))", "a range where"),
        (f"SUMPRODUCT(N({X}))", "a range where"),
        (f"SUMPRODUCT({X}>0)", "put -- before"),
        (f'COUNTIF({NAMES},"a*")', "pattern"),
        ("answer+1", "depends on itself"),
        ("halve", "Did you mean 'half'"),
        ("[d.mixd@0]", "Did you mean 'd.mixed'"),
        ("[e.x@0]", "'e' is not defined"),
        ("[d.x]", "has no row"),
        ("[d.x@6]", "outside its table"),
        ("(1+2", "not expected"),
    ],
)
def test_a_formula_that_excel_would_not_give_a_value_for_is_refused(formula, reason):
    book = data(Book())
    book.results.formula("answer", "answer", formula)
    with pytest.raises(WorkbookError, match=reason):
        render(book)


def test_a_circle_through_many_rows_is_refused():
    book = Book()
    book.results.table("t", [Column("x", "x", "[x+1]", last="[x@0]")], rows=100)
    with pytest.raises(WorkbookError, match="depends on itself"):
        render(book)


@pytest.mark.parametrize("expect", [0.5 * (1 + 1e-7), np.nan, "half"])
def test_a_figure_that_differs_from_the_engines_is_refused(expect):
    book = data(Book())
    book.results.formula(None, "answer", "half", expect=expect)
    with pytest.raises(WorkbookError, match="in the engine"):
        render(book)


def test_a_failing_check_is_refused():
    book = data(Book())
    book.check("a half is 1", "half", "1")
    with pytest.raises(WorkbookError, match="a half is 1"):
        render(book)


@pytest.mark.parametrize("name", ["pv1", "r", "rc", "Half", "half"])
def test_a_name_that_excel_would_reject_is_refused(name):
    with pytest.raises(WorkbookError, match="the name"):
        data(Book()).inputs.input(name, "label", 1)


def test_users_text_stays_text(tmp_path):
    texts = ["=1+1", "+34 600", "-A", "@home", "007", "<r>x</r>", "{=A1}", "http://example.org", "#N/A"]
    book = Book()
    book.describe("=title & more")
    book.results.table("t", [Column("id", "=heading", texts), Column("again", "again", "[id]", GENERAL)])
    sheet = openpyxl.load_workbook(written(book, tmp_path), data_only=True)["Results"]
    for column in "AB":
        cells = sheet[column][4:]
        assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in texts]
    assert all(not cell.startswith("A") for _, cell in excel.Values(tmp_path / "book.xlsx").formulas)


@pytest.mark.parametrize("text", ['=a!B1"&<\x01\x0b', "\ufffe_x0041_", "a\udcf1o.csv", "😀" * 20])
def test_odd_characters_leave_a_workbook_that_opens(text, tmp_path):
    book = Book()
    part = book.section(text)
    part.describe(text, text)
    part.cite([Source(text, "0f" * 32)])
    columns = [Column("id", text, [text]), Column("again", "again", "[id]", GENERAL), Column("x", text, [1])]
    part.results.table("t", columns)
    part.results.chart(text, "column", "t.again", ["t.x"])
    excel.assert_opens(written(book, tmp_path))


def test_a_control_character_in_a_formulas_result_is_escaped_as_excel_does(tmp_path):
    book = Book()
    book.results.table("t", [Column("id", "id", ["a\x01"]), Column("again", "again", "[id]", GENERAL)])
    values = excel.Values(written(book, tmp_path))
    assert values["Results!A5"] == values["Results!B5"] == "a_x0001_"


@pytest.mark.parametrize(
    ("lang", "message"), [("en", "a number from -0.5% to 99%."), ("es", "un número entre -0,5 % y 99 %.")]
)
def test_a_cells_limits_are_told_as_they_would_be_typed(lang, message, tmp_path):
    book = Book(lang)
    book.inputs.input("rate", "rate", 0.02, PERCENT, between=(-0.005, 0.99))
    (rule,) = openpyxl.load_workbook(written(book, tmp_path)).worksheets[1].data_validations.dataValidation
    assert rule.error.endswith(message)


def test_nothing_is_cut_at_excels_limits():
    with pytest.raises(InputError, match="1,048,577 rows"):
        Book().results.table("t", [Column("x", "x", "1")], rows=1_048_577)
    book = Book()
    book.results.table("t", [Column("id", "id", ["x" * 32_768])])
    with pytest.raises(InputError, match="32,768 characters"):
        render(book)


def report(book, value):
    book.describe(Text("Results"))
    book.cite([Source("a.csv", "0f" * 32)], [Text("No policy is in force on the closing date.")])
    book.results.formula("double", Text("Provision"), "2*given", expect=2 * value)
    book.sheet(Text("Flows")).table(
        "t", [Column("day", Text("Date"), pd.to_datetime(["2025-12-31", None]), DATE)]
    )
    book.inputs.input("given", Text("Reserve"), value, between=(0, 9))
    book.check(Text("Fund"), "double", "given+given")
    book.check(Text("Surplus"), "1/0", when="given<0")


def test_sections_keep_their_names_and_share_about_and_checks(tmp_path):
    book = Book()
    for value, label in enumerate(["a/b", "a?b", "x1"], 1):
        report(book.section(label), value)
    values = excel.Values(written(book, tmp_path))
    sheets = list(values.sheets)
    assert sheets[:4] == ["About", "a b Inputs", "a b Flows", "a b Results"]
    assert (len(sheets), sheets[-1], values["checks"]) == (11, "Checks", "All hold")
    assert sorted(values[name] for name in values.names if name.endswith(".double")) == [2, 4, 6]
    assert list(values.sheets["About"].values()).count("a.csv") == 1


def test_a_book_is_the_same_each_time_and_speaks_its_language(tmp_path):
    books = [Book(lang) for lang in ("en", "en", "es")]
    for book in books:
        report(book, 1)
    english, again, spanish = (written(book, tmp_path, str(n)) for n, book in enumerate(books))
    assert english.read_bytes() == again.read_bytes()
    excel.assert_translated(english, spanish)
    with pytest.raises(AssertionError, match="Provision"):
        excel.assert_translated(english, again)
    assert pd.read_excel(spanish, "Flujos", header=3, engine="openpyxl")["Fecha"][0] == pd.Timestamp(
        "2025-12-31"
    )


def test_each_kind_of_chart_is_native(tmp_path):
    book = data(Book())
    for kind in ("line", "stacked", "bar", "area", "scatter", "points"):
        book.results.chart(kind, kind, "d.x", ["d.x"])
    book.results.chart("box", "box", "d.name", ["d.x"] * 5)
    book.results.chart("both", "column", "d.x", ["d.x", Plot("d.x", kind="line", rows=range(2))], beside=True)
    with zipfile.ZipFile(written(book, tmp_path)) as archive:
        charts = [archive.read(f"xl/charts/chart{n}.xml").decode() for n in range(1, 9)]
    assert all("'My data'!$A$5:$A$9" in chart for chart in charts)
    assert charts[6].count("<c:errBars>") == 2
    assert "<c:barChart>" in charts[7] and "<c:lineChart>" in charts[7]
