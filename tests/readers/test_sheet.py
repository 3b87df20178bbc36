import datetime as dt
import hashlib
import pickle
import re
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from actuarial import InputError
from actuarial.readers.files import locate, read_text
from actuarial.readers.sheet import InputColumn, ReadOptions, read_sheet
from actuarial.text import Text

ID = InputColumn("id", aliases=("póliza",))
AMOUNT = InputColumn("amount", "number", ("capital",))
DATE = InputColumn("date", "date", ("fecha",))
SEX = InputColumn("sex", "sex", ("sexo",))
RATE = InputColumn("rate", "rate")


@pytest.fixture
def read(tmp_path):
    def read(text, *columns, check=True, **options):
        (tmp_path / "in.csv").write_text(text, "utf-8")
        return read_sheet(tmp_path / "in.csv", columns, ReadOptions(**options), check=check)

    return read


@pytest.fixture
def cells(read):
    """The values of one column, from its heading and its cells."""

    def cells(column, heading, *texts, **options):
        lines = [f"id;{heading}", *(f"{number};{text}" for number, text in enumerate(texts))]
        return read("\n".join(lines), ID, column, **options)[column.name].tolist()

    return cells


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1691.125", 1691.125),
        ("0.125", 0.125),
        ("1e-05", 0.00001),
        ("1,5E+03", 1500),
        ("1.000,00 €", 1000),
        ("€1,000.50", 1000.5),
        ("-1.000.000", -1e6),
        ("1 234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("(250.00)", -250),
        ("250,00-", -250),
        ("\u221212", -12),
        (".5", 0.5),
    ],
)
def test_numbers(cells, text, value):
    assert cells(AMOUNT, "amount", text) == [value]


@pytest.mark.parametrize(
    "text",
    [
        "nan",
        "inf",
        "1e999",
        "1_000",
        "1.2.3",
        "12,34,56",
        "1 2",
        "1€2",
        "5%",
        "-",
        "--1",
        "N/A",
        "١٢",
        "0x10",
    ],
)
def test_what_is_not_a_number_is_named(cells, text):
    with pytest.raises(InputError, match=r"in\.csv, row 2, amount: '"):
        cells(AMOUNT, "amount", text)


def test_a_lone_mark_before_three_digits_needs_evidence_or_the_option(cells, read):
    with pytest.raises(
        InputError, match=r"""row 3, amount: '1\.000' is ambiguous.*decimal="point".* or .*decimal="comma"."""
    ):
        cells(AMOUNT, "amount", "7", "1.000")
    assert cells(AMOUNT, "amount", "1.000", decimal="comma") == [1000]
    assert cells(AMOUNT, "amount", "1.000", decimal="point") == [1]
    assert cells(AMOUNT, "amount", "1.000", "2,5") == [1000, 2.5]
    assert cells(AMOUNT, "amount", "1.000", "0.083") == [1, 0.083]
    assert cells(InputColumn("price", "number", high=999), "price", "101.125") == [101.125]
    assert read("rate,amount\n0.03,1.250", RATE, AMOUNT)["amount"] == 1.25


def test_a_file_in_two_conventions_is_refused_and_the_option_finds_the_strays(cells):
    with pytest.raises(InputError, match=r"row 2.*decimal point, but.*row 3.*decimal comma"):
        cells(AMOUNT, "amount", "2.5", "2,5")
    with pytest.raises(
        InputError, match=r"""row 2, amount: '2\.5' has a decimal point, against .*decimal="comma"."""
    ):
        cells(AMOUNT, "amount", "2.5", "2,5", decimal="comma")


def test_an_option_meant_for_another_file_misreads_nothing(cells):
    assert cells(AMOUNT, "amount", "2.5", decimal="comma") == [2.5]
    with pytest.raises(InputError, match=r'against `reading=ReadOptions\(decimal="comma"\)`'):
        cells(AMOUNT, "amount", "2.5", "1.125", decimal="comma")
    with pytest.raises(InputError, match="seems to hold decimals"):
        cells(RATE, "rate", "0.035", percent=True)


def test_rates(cells):
    with pytest.raises(InputError, match=r"'3\.5' is ambiguous.*0\.035.*percent=True"):
        cells(RATE, "rate", "3.5")
    assert cells(RATE, "rate", "3.5", "0.1", percent=True) == [0.035, 0.001]
    assert cells(RATE, "rate", "3,5 %", "0,02", "60%") == [0.035, 0.02, 0.6]
    assert cells(RATE, "Rate (%)", "3.125", "2%") == [0.03125, 0.02]
    assert cells(RATE, "rate_bp", "35") == [0.0035]


@pytest.mark.parametrize(
    "text",
    [
        *("2025-03-14", "2025/3/14", "14/03/2025", "3/14/2025", "14.03.2025", "20250314", "45730"),
        *(
            "14-Mar-2025",
            "March 14th, 2025",
            "14 de marzo de 2025",
            "2025-03-14T00:00:00Z",
            "3/14/2025 12:00 AM",
        ),
    ],
)
def test_dates(cells, text):
    assert cells(DATE, "date", text) == [dt.date(2025, 3, 14)]


@pytest.mark.parametrize(
    "text", ["14/03/25", "2025", "2025-02-30", "13/13/2025", "0001-01-01", "soon", "2025-03"]
)
def test_what_is_not_a_date_is_named(cells, text):
    with pytest.raises(InputError, match=f"row 2, date: '{text}'"):
        cells(DATE, "date", text)


def test_the_order_of_day_and_month(cells):
    february, january = dt.date(2025, 2, 1), dt.date(2025, 1, 2)
    with pytest.raises(InputError, match=r"'01/02/2025' is ambiguous.*date_order=.day-first"):
        cells(DATE, "fecha", "01/02/2025", "2025-12-31", "03/03/2025")
    assert cells(DATE, "date", "01/02/2025", "31/12/2025")[0] == february
    assert cells(DATE, "date", "01/02/2025", "12/31/2025")[0] == january
    assert cells(DATE, "date", "01/02/2025", date_order="month-first") == [january]
    assert cells(DATE, "Fecha (dd/mm/aaaa)", "01/02/2025") == [february]
    with pytest.raises(InputError, match=r"day first, but.*month first"):
        cells(DATE, "date", "31/12/2025", "12/31/2025")


def test_what_m_means(cells):
    assert cells(SEX, "sex", "M") == ["M"]
    assert cells(SEX, "sexo", "M", "F") == ["M", "F"]
    assert cells(SEX, "sexo", "M", "h") == ["F", "M"]
    assert cells(SEX, "Sexo (H/M)", "M") == ["F"]
    assert cells(SEX, "sexo", "M", m_means="female") == ["F"]
    assert cells(SEX, "sexo", "Varón", "F", "mujer") == ["M", "F", "F"]
    with pytest.raises(InputError, match=r"masculino or mujer.*m_means="):
        cells(SEX, "sexo", "M", "M")
    for heading, values in (("sexo", "MHF"), ("sex", "MH")):
        with pytest.raises(InputError, match="m_means="):
            cells(SEX, heading, *values)


def test_text_is_kept_as_typed(read):
    sheet = read('id,amount\n007,1\n\'=1+1,1\n\'\'@x,1\n\'t Hooft,1\nNA,1\n"=""012""",1\n1e5,1', ID, AMOUNT)
    assert sheet["id"].tolist() == ["007", "=1+1", "'@x", "'t Hooft", "NA", "012", "1e5"]


def test_bad_rows_are_gathered_with_their_real_numbers(read):
    text = 'Title\n\nid,amount\n"two\nlines",1\n\nb,x\nc,1,5\nd,\ne,2\ne,3\n'
    sheet = read(text, ID, AMOUNT, check=False)
    sheet.reject_repeats("id")
    assert sorted({problem.row for problem in sheet.problems}) == [6, 7, 8, 10]
    assert sheet.rows[~sheet.bad].tolist() == [4, 9]
    with pytest.raises(InputError, match=r"(?s)4 problems.*'x'.*more values.*empty.*also in row 9"):
        sheet.check()


def test_a_list_of_problems_is_whole_in_spanish_and_leaves_the_users_words_alone(read):
    sheet = read("id,rate\n--date,row {row}\nb,3.5\nc,0.01", ID, RATE, check=False)
    sheet.reject([2], None, Text("the cell is empty. Fill it in."))
    with pytest.raises(InputError) as caught:
        sheet.check()
    count, *lines = caught.value.message.render("es").splitlines()
    assert "3 problemas" in count
    assert "fila 2, rate: 'row {row}' no es un número" in lines[0]
    assert re.search(r"fila 3, rate: '3\.5' .* 350 %.* 0\.035 o 3\.5%.* --percent\.$", lines[1])
    assert "fila 4: la celda está vacía" in lines[2]


def test_a_problem_keeps_its_spanish_in_another_process(tmp_path):
    path = _book(tmp_path / "b.xlsx", A=[["id", "amount"], [1, "x"]])
    [problem] = pickle.loads(pickle.dumps(read_sheet(path, [ID, AMOUNT], check=False).problems))
    assert problem.place.render("es") == f"{path}, hoja 'A', celda B2 (amount)"
    assert problem.cause.startswith("cell B2 (amount): 'x' is not a number")
    assert problem.cause.render("es").startswith("celda B2 (amount): 'x' no es un número")


def test_totals_are_never_data(read):
    sheet = read("id,date,amount\nTOTAL 2030,2030-01-01,5\nSubtotal A,,5\n,Total general,5", ID, DATE, AMOUNT)
    assert sheet["id"].tolist() == ["TOTAL 2030"]
    assert len(sheet.notes) == len(sheet.source.notes) == 2
    with pytest.raises(InputError, match="row 3: this looks like a totals row"):
        read("id,amount\na,5\nTotal,5", ID, AMOUNT)
    with pytest.raises(InputError, match="row 3: this looks like a totals row"):
        read("id,amount\na,5\nTotal bonds:,5", ID, AMOUNT)
    with pytest.raises(InputError, match="row 3, id: the cell is empty"):
        read("id,amount\na,5\n,5", ID, AMOUNT)
    with pytest.raises(InputError, match="row 2, amount"):
        read("id,date,amount\nTOTAL 2030,2030-01-01,x", ID, DATE, AMOUNT)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is empty"),
        ("id,amount\n", "no rows"),
        ("id,sum\n1,2", "no column amount among 'id', 'sum'"),
        ("id,amount,Amount\n1,2,3", "both stand for amount"),
        ("id,amount (thousands)\n1,2", "no column amount"),
        ("id,amount x1000\n1,2", "scaled"),
        ("Importes en miles de euros\nid,amount\n1,2", "scaled"),
        ("id,amount,premiun\n1,2,3", "looks like 'premium'"),
        ('id,amount\n"a,2\nb,3\n', "row 2.*quotation mark"),
    ],
)
def test_files_that_cannot_be_trusted(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text, ID, AMOUNT, InputColumn("premium", "number", required=False))


def test_a_wide_file(tmp_path):
    (tmp_path / "wide.csv").write_text("date,3M,note,1Y\n2025-01-31,0.01,x,0.02")
    sheet = read_sheet(
        tmp_path / "wide.csv", [DATE], others=lambda h: InputColumn(h, "rate") if h[0].isdigit() else None
    )
    assert (list(sheet.found), sheet["1Y"][0], sheet.ignored) == (["date", "3M", "1Y"], 0.02, ("note",))


def _book(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_offers_its_sheets_and_names_its_cells(tmp_path):
    path = _book(
        tmp_path / "b.xlsx", A=[["id", "amount"], [1, 5]], B=[[], [None, "id", "amount"], [None, 2, "x"]]
    )
    with pytest.raises(InputError, match=r"b\.xlsx#A', '.*b\.xlsx#B'"):
        read_sheet(path, [ID, AMOUNT])
    assert read_sheet(f"{path}#a", [ID, AMOUNT])["id"].tolist() == ["1"]
    with pytest.raises(InputError, match=r"sheet 'B', cell C3 \(amount\): 'x'"):
        read_sheet(f"{path}#B", [ID, AMOUNT])
    with pytest.raises(InputError, match="no sheet 'C'"):
        read_sheet(f"{path}#C", [ID, AMOUNT])


@pytest.mark.parametrize(
    ("cell", "words"), [("=2*3", "no stored value"), ("#REF!", "#REF!"), (True, "not a number")]
)
def test_a_cell_without_a_value_is_not_a_blank(tmp_path, cell, words):
    path = _book(tmp_path / "b.xlsx", A=[["id", "amount"], [1, cell]])
    with pytest.raises(InputError, match=f"cell B2.*{words}"):
        read_sheet(path, [ID, InputColumn("amount", "number", required=False)])


def test_the_zero_that_stands_in_for_an_uncalculated_formula(tmp_path):
    def written(*stored):
        with xlsxwriter.Workbook(tmp_path / "b.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["id", "amount"])
            for row, value in enumerate(stored, 1):
                sheet.write(row, 0, row, book.add_format({"num_format": "000"}))
                sheet.write_formula(row, 1, f"=A{row + 1}-1", None, value)
        return read_sheet(tmp_path / "b.xlsx", [ID, AMOUNT])

    with pytest.raises(InputError, match="no stored value"):
        written(0, 0)
    assert (written(0, 1)["amount"].tolist(), written(0, 1)["id"].tolist()) == ([0, 1], ["001", "002"])


def test_days_counted_from_1904(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "b.xlsx", {"date_1904": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["date", (dt.date(2025, 3, 14) - dt.date(1904, 1, 1)).days])
        sheet.write_datetime(2, 0, dt.date(2025, 3, 14), book.add_format({"num_format": "dd/mm/yyyy"}))
    assert read_sheet(tmp_path / "b.xlsx", [DATE])["date"].tolist() == [dt.date(2025, 3, 14)] * 2


def test_a_dataframe_with_an_index_and_gaps():
    frame = pd.DataFrame({"amount": [1.0, np.nan], "date": pd.to_datetime(["2025-03-14", None])})
    sheet = read_sheet(frame.rename_axis("id"), [ID, AMOUNT, DATE], check=False)
    assert (sheet["id"].tolist(), sheet.bad.tolist(), sheet.source) == (["0", "1"], [False, True], None)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_text_as_notepad_saves_it(tmp_path, encoding):
    data = 'name = "Año, 5 €"\r\n'.encode(encoding)
    (tmp_path / "p.toml").write_bytes(data)
    text, source = read_text(tmp_path / "p.toml")
    assert (text, source.sha256) == ('name = "Año, 5 €"\n', hashlib.sha256(data).hexdigest())


def test_another_code_page(tmp_path):
    (tmp_path / "p.csv").write_bytes("póliza,amount\nMüller,1".encode("cp850"))
    with pytest.raises(InputError, match=r"`reading\.encoding`"):
        read_sheet(tmp_path / "p.csv", [ID, AMOUNT])
    assert read_sheet(tmp_path / "p.csv", [ID, AMOUNT], ReadOptions(encoding="cp850"))["id"][0] == "Müller"
    with pytest.raises(InputError, match="Unknown encoding"):
        ReadOptions(encoding="zip")


def test_one_name_is_never_read_as_two(tmp_path):
    (tmp_path / "p.csv").write_bytes("id,amount\nPeña,1\nPen\u0303a,1\n".encode())
    assert set(read_sheet(tmp_path / "p.csv", [ID, AMOUNT])["id"]) == {"Peña"}
    (tmp_path / "p.csv").write_bytes("id,amount\nPeña,1\n".encode() + "Peña,1\n".encode("cp1252"))
    with pytest.raises(InputError, match="mixes UTF-8"):
        read_sheet(tmp_path / "p.csv", [ID, AMOUNT])


def test_finding_files(tmp_path):
    (tmp_path / "a#1.csv").touch()
    assert locate("a#1.csv#x", tmp_path) == (tmp_path / "a#1.csv", "x")
    assert locate("sample:curve")[0].name == "curve.csv"
    refusals = {
        "sample:curv": "mean 'curve'",
        "curve.csv": "sample:curve",
        ".": "folder",
        "x" * 999: "no such",
    }
    for name, words in refusals.items():
        with pytest.raises(InputError, match=words):
            locate(name, tmp_path)


def test_small_files_load_no_heavy_library():
    code = (
        "import sys, actuarial; actuarial.read_table('GRM-95'); actuarial.read_curve('sample:curve');"
        "print(*{'pyarrow', 'openpyxl', 'scipy', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""
