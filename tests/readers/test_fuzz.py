"""Any input gives a result or our own error. Every draw is seeded."""

import datetime as dt
import io
import random
import re
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from actuarial import InputError, read_curve, read_table
from actuarial.readers.sheet.cells import CellError
from actuarial.readers.sheet.dates import parse_date
from actuarial.readers.sheet.numbers import parse_number, parse_term
from tests.readers import xtbml_peer
from tests.readers.samples import READERS, content
from tests.readers.saved_as import variants

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ROUNDS = 200
CELLS = (
    *(
        "",
        " ",
        "0",
        "-1",
        "1",
        "2",
        "0.5",
        "1.000",
        "1,5",
        "150",
        "999",
        "1e308",
        "1e-320",
        "1e999",
        "nan",
        "9" * 400,
    ),
    *(
        "M",
        "H",
        "Total",
        "Fuente: x",
        "=1",
        "'",
        '"',
        '="',
        "\x00",
        "%",
        "5%",
        "€",
        "²",
        "12M",
        "99999",
        "1850-01-01",
    ),
    *(
        "2300-12-31",
        "31/12/2025",
        "01/02/2025",
        "age",
        "qx",
        "lx",
        "sex",
        "select_0",
        "select_1",
        "q[x]",
        "qx+1",
        "qx_m",
    ),
    *("time", "date", "base_year", "improvement", "expenses", "0Y", "curve", "kind", "obs_value"),
)


def _damaged(data, draw):
    data = bytearray(data)
    for _ in range(draw.randint(1, 3)):
        at = draw.randrange(len(data) + 1)
        data[at : at + draw.choice([0, 1, 1, 9])] = draw.choice(
            [b"", draw.randbytes(1), b'"', b"\n", b";", b"-", b"99"]
        )
    return bytes(data)


def _repacked(data, draw):
    """A sound archive with one damaged part."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w") as new:
        hit = draw.choice([*old.namelist(), *["xl/worksheets/sheet2.xml"] * 20])
        for name in old.namelist():
            part = old.read(name)
            if name == hit and name.endswith("sheet2.xml"):
                number = draw.choice(list(re.finditer(rb'(?<=<v>)[^<]+|(?<= [rst]=")[^"]+', part)))
                part = part[: number.start()] + draw.choice(CELLS).encode() + part[number.end() :]
            elif name == hit:
                part = _damaged(part, draw)
            new.writestr(name, part)
    return out.getvalue()


def _count_read(read, path, files):
    count = 0
    for data in files:
        path.write_bytes(data)
        with suppress(InputError):
            assert "inf" not in re.findall(r"\w+", repr(content(read(path))))
            count += 1
    return count


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.slow
def test_strange_cells(tmp_path, reader):
    (sample, read), draw = READERS[reader], random.Random(reader)

    def strange():
        rows = sample.rows()
        if draw.random() < 0.3:
            rows = [[*row, draw.choice(CELLS if not at else CELLS[:7])] for at, row in enumerate(rows)]
        for _ in range(draw.randint(0, 2)):
            draw.choice(rows)[draw.randrange(len(rows[0]))] = draw.choice(CELLS)
        return "\n".join(map(";".join, rows)).encode()

    assert 0 < _count_read(read, tmp_path / "f.csv", (strange() for _ in range(ROUNDS))) < ROUNDS


@pytest.mark.parametrize("variant", ["Spanish Excel's CSV", "utf-16", "Parquet", "workbook"])
@pytest.mark.sweep
def test_damaged_files(tmp_path, variant):
    (sample, read), draw = READERS["flows"], random.Random(variant)
    path = variants(sample)[variant](tmp_path / "f")
    data = path.read_bytes()
    damage = [_damaged, _repacked, _repacked] if variant == "workbook" else [_damaged]
    assert _count_read(read, path, (draw.choice(damage)(data, draw) for _ in range(ROUNDS))) < ROUNDS


def test_damaged_xtbml(tmp_path):
    draw = random.Random(0)
    text = xtbml_peer.collection()[0].with_name("t2332.xml").read_text("utf-8")
    spots = list(re.finditer(r'(?<=Value>)\d+|(?<=AxisName>)\w+|(?<= t=")(?:1|6[0-2]|1[02]0)(?=")', text))

    def strange():
        spot = draw.choice(spots)
        changed = text[: spot.start()] + draw.choice(CELLS[:12]) + text[spot.end() :]
        return changed.encode() if draw.random() < 0.7 else _damaged(text.encode(), draw)

    assert 0 < _count_read(read_table, tmp_path / "t.xml", (strange() for _ in range(ROUNDS))) < ROUNDS


@given(st.text() | st.text("0123456789.,-+/ e%€()':Tmar", max_size=12))
@pytest.mark.slow
def test_any_text_as_a_cell_or_a_name(text):
    for parse in (parse_number, parse_term, parse_date):
        with suppress(CellError):
            assert parse(text)
    for read in (read_curve, read_table):
        with suppress(InputError):
            assert read(text).name


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_comes_back_under_either_mark(value):
    assert parse_number(repr(value)).readings["point"] == value
    assert parse_number(repr(value).replace(".", ",")).readings["comma"] == value


@given(st.dates(dt.date(1850, 1, 1), dt.date(2300, 12, 31)))
def test_a_date_comes_back_in_either_order(date):
    assert parse_date(date.strftime("%d/%m/%Y"))["day-first"] == date
    assert parse_date(date.strftime("%m-%d-%Y"))["month-first"] == date
