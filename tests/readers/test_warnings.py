"""Whatever a reader leaves out or assumes reaches the user."""

import openpyxl
import pandas as pd
import pytest

import actuarial
from actuarial import InputError, ReadOptions
from actuarial.readers.curves import read_curve
from actuarial.readers.files import read_text
from actuarial.readers.flows import read_flows
from actuarial.readers.sheet import grid
from actuarial.readers.tables import read_table

FLOWS = pd.DataFrame({"time": [1, 2, "Total"], "liabilities": [1, 2, 3], "assets": [1, 2, 3]})
CURVE = pd.DataFrame({"term": [1, 2, 3, "Total"], "rate": [0.01, 0.01, 0.02, 0.04]})


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "in.csv").write_text(text.replace(" / ", "\n"), encoding)
        return tmp_path / "in.csv"

    return write


def notes(thing):
    return " ".join(thing.source.notes) if thing.source else ""


def test_each_dataframe_and_each_sheet_keeps_its_own_warnings(tmp_path):
    book = tmp_path / "book.xlsx"
    with pd.ExcelWriter(book) as writer:
        FLOWS.to_excel(writer, sheet_name="F")
        CURVE.to_excel(writer, sheet_name="C", index=False)
    for flows, curve in ((FLOWS, CURVE), (f"{book}#F", f"{book}#C")):
        assert sum("('Total')" in note for note in actuarial.risk(flows, curve=curve).warnings) == 2


@pytest.mark.parametrize("kind", ["csv", "xlsx", "frame", "parquet"])
@pytest.mark.parametrize("place", [0, 1, 2])
@pytest.mark.parametrize("values", [[None, "x"], [None, None]])
def test_a_column_with_no_heading_is_named_unless_it_is_empty(tmp_path, kind, place, values):
    frame = location = pd.DataFrame({"time": [1, 2], "liabilities": [5, 7]})
    frame.insert(place, None if kind == "frame" else "", values)
    if kind != "frame":
        location = tmp_path / f"in.{kind}"
        getattr(frame, f"to_{kind}".replace("xlsx", "excel"))(location, index=False)
    flows = read_flows(location)
    assert flows.liabilities.amounts.tolist() == [5, 7]
    assert (f"column {place + 1} has values but no heading" in notes(flows)) == any(values)


def test_a_comment_beside_the_data_is_not_a_row(tmp_path):
    book = openpyxl.Workbook()
    for row in (["time", "liabilities"], [1, 5], [None, None, None, "checked"]):
        book.active.append(row)
    book.save(tmp_path / "in.xlsx")
    assert read_flows(tmp_path / "in.xlsx").liabilities.amounts.tolist() == [5]


def test_three_decimals_as_a_program_writes_them_are_read_with_a_warning(file):
    path = file("time,liabilities / 1,250.125 / 2,100")
    assert read_flows(path).liabilities.amounts.tolist() == [250.125, 100]
    assert "--decimal comma" in notes(read_flows(path))
    for mark, amount in (("point", 250.125), ("comma", 250125)):
        flows = read_flows(path, reading=ReadOptions(decimal=mark))
        assert (flows.liabilities.amounts[0], notes(flows)) == (amount, "")
    assert not notes(read_flows(file("time,liabilities / 1,250.125 / 2,0.5")))


@pytest.mark.parametrize(
    "text",
    [
        "time,liabilities / 1,250.125 / 2,7 / 3,1.500",
        "time,liabilities / 1,250.125 €",
        'time,liabilities / 1,"250,125"',
        "time;liabilities / 1;250.125",
        "plazo,pasivo / 1,250.125",
    ],
)
def test_any_sign_of_thousands_leaves_them_ambiguous(file, monkeypatch, text):
    monkeypatch.setattr(grid, "BLOCK_ROWS", 1)
    with pytest.raises(InputError, match="is ambiguous"):
        read_flows(file(text))


@pytest.mark.parametrize(
    ("read", "text", "words"),
    [
        (read_curve, "term,rate / 1,0.25 / 2,0.31 / 3,0.42", "read as 25% to 42%"),
        (read_curve, "term,rate / 1,0.05 / 2,0.11", "read as 5% to 11%"),
        (read_curve, "term,rate / 1,-0.04 / 2,0.02", "read as -4% to 2%"),
        (read_curve, "term,rate (%) / 1,0.025 / 2,0.035", "read as 0.025% to 0.035%"),
        (read_curve, "term,rate / 0,0.02 / 1,0.03", "term 0"),
        (read_curve, "Rates in % / term,rate / 1,0.05", "read as decimals"),
        (read_flows, "Plazos en meses / time,liabilities / 12,100", "read as years"),
        (read_flows, "time,liabilities,bond receipts / 1,100,100", "not used: 'bond receipts'"),
        (read_table, "age,qx,dx,trend / 60,0.01,5,0.02", "not used: 'trend'."),
        (read_table, "age,qx / 20,0.5 / 21,0.55", "per mille"),
        (read_table, "Rates (%) / age,qx / 60,0.9", "read as decimals"),
    ],
)
def test_what_may_be_misread_draws_a_warning(file, read, text, words):
    assert words in notes(read(file(text)))


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_curve, "Curve with a UFR of 3.3% / term,rate / 1,-0.005 / 2,0.1"),
        (read_curve, "Rates in % / term,rate (%) / 1,0.25"),
        (read_table, "Por mil / age,qx / 20,0.5 / 21,1.5"),
        (read_table, "age,qx / 20,0.001 / 21,1"),
    ],
)
def test_plain_files_draw_none(file, read, text):
    assert not notes(read(file(text)))


def test_a_flat_rate_that_may_be_a_percentage():
    assert "write 0.25%" in notes(read_curve(0.25))
    assert not notes(read_curve("25%"))


def test_a_guessed_code_page_is_mentioned_unless_the_text_is_spanish(file):
    text = "Compañía, año 2025: 5\u00a0€ / time,liabilities / 1,100"
    assert not notes(read_flows(file(text, "cp1252")))
    for word, encoding in (("Compañía", "cp850"), ("Málaga", "cp850"), ("Compañía", "mac-roman")):
        path = file(f"{word} / time,liabilities / 1,100", encoding)
        assert "Windows-1252" in notes(read_flows(path))
        assert "Windows-1252" in read_text(path)[1].notes[0]
        assert not notes(read_flows(path, reading=ReadOptions(encoding=encoding)))
