"""Chunks, and pyarrow's short cuts, must give just what a small file gives."""

import datetime as dt
import random

import numpy as np
import pandas as pd
import pytest

import actuarial
from actuarial import InputError
from actuarial.readers.sheet import InputColumn, ReadOptions, delimited, grid, stream_sheet
from tests.books import DATE, book, row

COLUMNS = (
    InputColumn("id"),
    InputColumn("born", "date"),
    InputColumn("sex", "sex", ("sexo",)),
    InputColumn("amount", "number", low=0),
    InputColumn("term", "integer", required=False),
)
ODD = (
    ("", " a ", "007", "'=x", "Total", '"a;b"', '"x\ny"', ' "q"', '5" bar', "ñ", "n\u0303u"),
    ("", "2025-02-30", "01/02/1980", "31/01/1980", "1700-01-01", " 1980-01-01", "x"),
    ("", "h", "mujer", "?"),
    ("", "1.000", "1.000,50 €", "2,5", "-3", "1e3", "nan", "9" * 30, "1;2"),
    ("", "1,5", "1.000", "N/A"),
)


def _outcome(path, options):
    try:
        chunks = list(stream_sheet(path, COLUMNS, options))
    except InputError:
        return "refused"
    good = [chunk.take(~chunk.bad) for chunk in chunks]
    values = [
        np.concatenate([chunk[column.name] for chunk in good]).astype(str).tolist() for column in COLUMNS
    ]
    problems = sorted((p.row, p.place, p.reason) for chunk in chunks for p in chunk.problems)
    return values, np.concatenate([chunk.rows for chunk in good]).tolist(), problems


@pytest.fixture
def in_small_chunks(monkeypatch):
    def cut(characters):
        monkeypatch.setattr(delimited, "CHUNK_CHARACTERS", characters)
        monkeypatch.setattr(delimited, "BULK_BYTES", 0)

    return cut


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.sweep
def test_where_chunks_are_cut_changes_nothing(tmp_path, in_small_chunks, seed):
    draw = random.Random(seed)
    lines = ["id;born;sexo;amount;term"]
    for number in range(40):
        plain = (f"P{number}", f"19{draw.randrange(50, 99)}-03-14", "M", str(draw.randrange(10**6)), "10")
        cells = [
            draw.choice(odd) if draw.random() < 0.12 else cell for cell, odd in zip(plain, ODD, strict=True)
        ]
        lines.append(draw.choice(["", ";;;;"]) if draw.random() < 0.05 else ";".join(cells))
    lines += ["last;31/12/1980;H;0,5;1"] * (seed % 4 > 0)
    path = tmp_path / "policies.csv"
    path.write_text("\n".join(lines).replace('5" bar', "bar" if seed % 2 else '5" bar'), "utf-8")
    options = ReadOptions(decimal=draw.choice([None, None, "comma", "point"]))
    whole = _outcome(path, options)
    assert whole != "refused" or seed % 4 == 0 or options.decimal == "point"
    for characters in (40, 300, 10**6):
        in_small_chunks(characters)
        assert _outcome(path, options) == whole


def test_the_last_row_settles_the_first(tmp_path, in_small_chunks):
    path = tmp_path / "policies.csv"
    text = "id;born;sexo;amount\n" + "a;01/02/1980;M;1.000\n" * 200
    in_small_chunks(500)
    path.write_text(text + "z;13/02/1980;H;1,5\n")
    first = next(stream_sheet(path, COLUMNS))
    assert len(first) < 200
    assert (first["born"][0], first["sex"][0], first["amount"][0]) == (dt.date(1980, 2, 1), "F", 1000)
    path.write_text(text)
    with pytest.raises(InputError, match="ambiguous"):
        next(stream_sheet(path, COLUMNS))


def test_a_large_policy_file_is_judged_as_a_small_one(tmp_path, in_small_chunks, monkeypatch):
    names = [f"P{number}" for number in range(30)]
    names[7], names[12], names[20], names[26] = "Total", " P3 ", "'=P", "P19"
    rows = [
        row("nothing" if at == 15 else "term", policy_id=name, group=" ab"[at % 3])
        for at, name in enumerate(names)
    ]
    book(*rows).to_csv(path := tmp_path / "policies.csv", index=False)
    small = actuarial.value(path, date=DATE, skip_invalid=True)
    assert small.not_valued["row"].tolist() == [9, 14, 17, 28]
    in_small_chunks(600)
    monkeypatch.setattr(grid, "BLOCK_ROWS", 4)
    large = actuarial.value(path, date=DATE, skip_invalid=True)
    pd.testing.assert_frame_equal(large.not_valued, small.not_valued)
    pd.testing.assert_frame_equal(large.policies, small.policies, rtol=1e-12)


def test_typed_parquet_columns(tmp_path, monkeypatch):
    monkeypatch.setattr(grid, "BLOCK_ROWS", 2)
    pd.DataFrame(
        {
            "id": [1, 2, 3],
            "born": pd.to_datetime(["1980-02-01 00:30", None, "1990-01-01 00:00"]).tz_localize(
                "Europe/Madrid"
            ),
            "sex": pd.Categorical(["M", "F", "F"]),
            "amount": np.array([0.1, np.inf, 3], dtype=np.float32),
            "term": [1.0, 1.5, np.nan],
            "extra": [[1], [], None],
        }
    ).to_parquet(tmp_path / "p.parquet")
    values, rows, problems = _outcome(tmp_path / "p.parquet", ReadOptions())
    assert values == [["1", "3"], ["1980-02-01", "1990-01-01"], ["M", "F"], ["0.1", "3.0"], ["1.0", "nan"]]
    assert (rows, [row for row, *_ in problems]) == ([1, 3], [2, 2, 2])
