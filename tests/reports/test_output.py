"""Files appear whole or not at all, hold every digit, and never replace an input."""

import errno
import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pyarrow import csv

import actuarial
from actuarial.errors import InputError
from actuarial.reports.files import staged
from actuarial.reports.output import save, write_frame


@pytest.fixture(scope="module")
def result():
    return actuarial.price("savings-55")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".XLSX"])
def test_flows_come_back_to_the_last_digit(result, tmp_path, suffix):
    save(result, flows=tmp_path / f"flows{suffix}")
    back = actuarial.read_flows(tmp_path / f"flows{suffix}")
    assert back.to_frame().equals(result.flows.to_frame())


def test_the_main_table_as_csv_and_parquet(result, tmp_path):
    save(result, tmp_path / "a.csv")
    save(result, tmp_path / "a.parquet")
    for back in (
        csv.read_csv(tmp_path / "a.csv").to_pandas(),
        pd.read_parquet(tmp_path / "a.parquet"),
    ):
        assert list(back) == list(result.schedule)
        np.testing.assert_array_equal(back["target_duration"], result.schedule["target_duration"])


@pytest.mark.parametrize(
    ("output", "flows", "reason"),
    [
        ("missing/a.xlsx", "f.csv", "does not exist"),
        ("a.xls", "f.csv", "End its name in"),
        ("a.xlsx", "f.txt", "End its name in"),
        ("f.csv", "./f.csv", "two outputs"),
        (".", "f.csv", "is a folder"),
        ("a" * 300 + ".csv", "f.csv", "shorter name"),
    ],
)
def test_a_bad_target_writes_nothing(result, tmp_path, output, flows, reason):
    with pytest.raises(InputError, match=reason):
        save(result, tmp_path / output, flows=tmp_path / flows)
    assert not contents(tmp_path)


def test_an_input_is_not_overwritten_under_any_name(tmp_path):
    curve = Path(shutil.copy(Path(__file__).parents[2] / "workbooks/samples/curve.csv", tmp_path))
    (tmp_path / "link.csv").symlink_to(curve)
    before, result = contents(tmp_path), actuarial.price("savings-55", interest=curve)
    for name in ("curve.csv", "link.csv"):
        with pytest.raises(InputError, match="is an input"):
            save(result, tmp_path / "a.csv", flows=tmp_path / name)
    assert contents(tmp_path) == before


def test_a_full_disk_leaves_the_previous_output_whole(result, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "a.xlsx").write_bytes(b"before")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="a.xlsx: cannot be written .*Free some space"):
        save(result, tmp_path / "a.xlsx")
    assert contents(tmp_path) == {"a.xlsx": b"before"}


@pytest.mark.parametrize("before", [{"a.xlsx": b"book"}, {"a.xlsx": b"book", "f.csv": b"flows"}])
def test_a_locked_file_undoes_the_others(result, tmp_path, monkeypatch, before):
    def replace(draft, target):
        if target.name == "a.xlsx":
            raise PermissionError(errno.EACCES, "Permission denied")
        return rename(draft, target)

    for name, content in before.items():
        (tmp_path / name).write_bytes(content)
    rename = Path.replace
    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(InputError, match="Close it if it is open"):
        save(result, tmp_path / "a.xlsx", flows=tmp_path / "f.csv")
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["a.csv", "a.parquet"])
def test_an_interrupt_leaves_nothing(tmp_path, name):
    target = tmp_path / name
    with pytest.raises(KeyboardInterrupt), staged([target]) as stage, stage.table(target) as table:
        table.write({"x": np.arange(3.0)})
        raise KeyboardInterrupt
    assert not contents(tmp_path)


def test_pieces_make_one_table_and_text_stays_text(tmp_path):
    ids = ["=1+1", "'-a", "@b", "007", 'say "ñ", twice']
    targets = [tmp_path / "a.csv", tmp_path / "a.parquet"]
    with staged(targets) as stage:
        for target in targets:
            with stage.table(target) as table:
                table.write(pd.DataFrame({"id": ids[:2], "=x": [-1.0, np.nan]}))
                table.write({"id": np.array(ids[2:], dtype=object), "=x": np.array([101.125, 2, 3])})
    lines = [
        "id,'=x",
        '"\'=1+1",-1',
        "\"''-a\",",
        '"\'@b",101.1250',
        '"007",2.0000',
        '"say ""ñ"", twice",3.0000',
    ]
    assert targets[0].read_text("utf-8").splitlines() == lines
    assert pd.read_parquet(targets[1])["id"].tolist() == ids


def test_a_table_too_long_for_a_sheet_is_refused(tmp_path):
    with pytest.raises(InputError, match="csv or .parquet"), staged([tmp_path / "a.xlsx"]) as stage:
        write_frame(stage, tmp_path / "a.xlsx", pd.DataFrame({"x": np.zeros(1_048_576)}), "flows")
