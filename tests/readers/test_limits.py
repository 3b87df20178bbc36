"""Files beyond the limits are refused in a process whose memory and processor time are capped."""

import os
import subprocess
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest

from actuarial.readers.limits import MEGABYTE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
import actuarial
for path in sys.argv[1:]:
    try:
        actuarial.read_table(path)
    except actuarial.InputError as error:
        print(repr(str(error)))
"""
ENTITIES = '<!DOCTYPE a [<!ENTITY e0 "ha">{}]>'.format(
    "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(9))
)
ROWS = '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>{}</sheetData></worksheet>'
HEADINGS = '<row r="1">{}</row>'.format(
    "".join(f'<c t="inlineStr"><is><t>{h}</t></is></c>' for h in ("age", "qx"))
)


def _workbook(path, *pieces):
    openpyxl.Workbook().save(path.with_name("empty.xlsx"))
    with (
        zipfile.ZipFile(path.with_name("empty.xlsx")) as old,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            with new.open(name, "w") as part:
                for piece in pieces if name.endswith("sheet1.xml") else [old.read(name).decode()]:
                    part.write(piece.encode())


def _sparse(path, start, size):
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)


def _outside_entity(path):
    path.with_name("other.txt").write_text("0.5")
    path.write_text(
        f'<!DOCTYPE a [<!ENTITY e SYSTEM "{path.with_name("other.txt").as_uri()}">]><XTbML>&e;</XTbML>'
    )


def _many_rows(path):
    pd.DataFrame({"age": [1] * 3_000_000, "qx": 0.5}).to_parquet(path)


FILES = {
    "large.csv": (lambda path: _sparse(path, b"age,qx\n", 30_000 * MEGABYTE), "limit of 100 MB"),
    "large.xml": (lambda path: _sparse(path, b"<XTbML>", 11 * MEGABYTE), "limit of 10 MB"),
    "rows.csv": (lambda path: path.write_text("age,qx\n" + "1,0.5\n" * 3_000_000), "limit of 1,000,000 rows"),
    "rows.parquet": (_many_rows, "limit of 1,000,000 rows"),
    "bad-rows.csv": (lambda path: path.write_text("age,qx\n" + "x,y\n" * 3_000_000), "problems were found"),
    "empty-rows.csv": (lambda path: path.write_text("age,qx" + "\n" * 30_000_000), "no rows"),
    "line.csv": (lambda path: path.write_text("age,qx\n" + "1" * 20 * MEGABYTE), "line over the limit"),
    "columns.csv": (lambda path: path.write_text("age,qx" + ",x" * 100_000), "limit of 2,000 columns"),
    "elements.xml": (lambda path: path.write_text("<a>" * MEGABYTE), "XML elements"),
    "laughs.xml": (lambda path: path.write_text(f"{ENTITIES}<XTbML>&e9;</XTbML>"), "never expanded"),
    "outside.xml": (_outside_entity, "never expanded"),
    "laughs.xlsx": (lambda path: _workbook(path, ENTITIES, ROWS.format("&e9;")), "never expanded"),
    "packed.xlsx": (lambda path: _workbook(path, *[" " * MEGABYTE] * 50), "unpacks to 50 MB"),
    "far.xlsx": (lambda path: _workbook(path, ROWS.format(f'{HEADINGS}<row r="{10**12}"/>')), "last row"),
}


@pytest.mark.slow
def test_each_is_refused_within_the_caps(tmp_path):
    for name, (write, _) in FILES.items():
        write(tmp_path / name)
    paths = [tmp_path / name for name in FILES]
    one_thread = os.environ | {
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }  # Each would reserve memory.
    run = subprocess.run(
        [sys.executable, "-c", CAPPED, *paths], env=one_thread, capture_output=True, text=True, check=False
    )
    for path in paths:
        path.unlink()
    assert run.returncode == 0, run.stderr
    for line, (name, (_, words)) in zip(run.stdout.splitlines(), FILES.items(), strict=True):
        assert name in line and words in line
